# While the file `hold` exists, hangs in shards 1 and 3 of 4, and writes its task to held-1 or held-3.
supervisor=$PPID
harness=$(cut -d' ' -f4 "/proc/$supervisor/stat")
shard=$(tr '\0' '\n' <"/proc/$harness/cmdline" | sed -n 's|^\([13]\)/4$|\1|p')
if [ -e hold ] && [ -n "$shard" ]; then
    # By array and index, since the job number of an array's last task stands for the whole array.
    echo "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" >"held-$shard"
    sleep 1000
fi
"$WSP" solve "$1"
