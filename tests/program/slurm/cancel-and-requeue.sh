# One task hangs at its solver until it is cancelled, and another is requeued. The folder's name needs quoting.
out="my results 100%"
submit() { "$WSP" submit e.yaml --out "$out" --shards 4 "$@" -- --comment=passed-on; }
state() { squeue --noheader --states=all --format=%T --jobs "$1"; }
await_state() { until [ "$(state "$1")" = "$2" ]; do sleep 0.2; done; }
trap '[ $? = 0 ] || tail "$out"/slurm/*.log >&2' EXIT

touch hold
submit
submit 2>second.log && exit 9
until [ -s held-3 ] && [ -s held-1 ]; do sleep 0.2; done
cancelled=$(cat held-3)
requeued=$(cat held-1)
scontrol show job "$cancelled" >job.log

scancel "$cancelled"
await_state "$cancelled" CANCELLED
[ "$(state "$requeued")" = RUNNING ] || exit 8

scontrol requeue "$requeued"
await_state "$requeued" PENDING
rm hold
# Slurm refuses to launch a task in the second in which it stopped it.
sleep 1
scontrol update JobId="$requeued" StartTime=now
while [ -n "$(squeue --noheader)" ]; do sleep 0.5; done
[ "$(state "$requeued")" = COMPLETED ] || exit 7
wc -l <"$out/runs.csv" >rows-after-cancel

submit --wait 2>third.log
submit 2>fourth.log
