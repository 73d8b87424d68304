// Wine 8 lacks the socket options behind TCP keep-alive, and Node's fetch fails when it cannot set them.

const { Socket } = require("node:net");

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...values) {
  const socket = connect.apply(this, values);
  if (this._handle) Object.getPrototypeOf(this._handle).setKeepAlive = () => 0;
  return socket;
};
