for step in 1 2 3 4 5; do
  sleep 0.4; echo "{\"konsoru\":1,\"id\":1,\"label\":\"backup\",\"current\":$step,\"total\":5}" >&2
done
