//! The option `--shard`, and the environment of the schedulers that fill it in.

use std::env;
use std::str::FromStr;

use super::numbers::parse;

#[derive(Clone, Copy)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim() == "auto" {
            return from_environment();
        }
        let numbers = text.split_once('/').map(|(index, count)| (parse(index), parse(count)));
        match numbers {
            Some((Ok(index), Ok(count))) => Ok(Self { index, count }),
            _ => Err("write I/N, such as 0/16, or auto".to_owned()),
        }
    }
}

/// If the tasks of a job array each start several processes, every process gets a part of its own.
fn from_environment() -> Result<Shard, String> {
    match (slurm_task()?, process()?) {
        (Some(task), Some(process)) => {
            let count = task.count.checked_mul(process.count).ok_or("there are too many shards")?;
            Ok(Shard { index: task.index * process.count + process.index, count })
        }
        (task, process) => task.or(process).ok_or_else(|| {
            "no launcher has numbered this process: run under mpirun, mpiexec, srun or \
             sbatch --array, or write I/N"
                .to_owned()
        }),
    }
}

/// The MPI launchers come first: inside Slurm they start their own helpers with `srun`, and their
/// processes inherit its numbers.
fn process() -> Result<Option<Shard>, String> {
    for (rank, size) in [("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"), ("PMI_RANK", "PMI_SIZE")]
    {
        if let Some(shard) = pair(rank, size)? {
            return Ok(Some(shard));
        }
    }
    // A batch script has a SLURM_PROCID and SLURM_NTASKS too, but is one process and no step.
    if env::var_os("SLURM_STEP_NUM_TASKS").is_none() {
        return Ok(None);
    }
    let shard = pair("SLURM_PROCID", "SLURM_STEP_NUM_TASKS")?;
    if shard.is_some_and(|shard| shard.index == 0 && is_step_inherited(shard.count)) {
        return Err(
            "SLURM_STEP_NUM_TASKS may come from the shell that submitted this job: put `unset \
                    SLURM_STEP_NUM_TASKS` at the top of the script"
                .to_owned(),
        );
    }
    Ok(shard)
}

/// `sbatch` passes on the variables of the shell that calls it, which may itself be a step of several
/// `tasks`. The script is then task 0 of a step that does not fit what Slurm says about its job.
fn is_step_inherited(tasks: u64) -> bool {
    let text = |variable: &str| env::var(variable).ok();
    let is_too_few = |variable: &str| number(variable).is_ok_and(|count| count < tasks);
    // Such a list starts with the tasks of the first node, as in `2(x3),1`.
    let on_first_node = |list: String| list.split(['(', ',']).next()?.parse::<u64>().ok();
    let expected_here = text("SLURM_STEP_TASKS_PER_NODE")
        .and_then(on_first_node)
        .or((number("SLURM_JOB_NUM_NODES") == Ok(1)).then_some(tasks));
    let here = text("SLURM_GTIDS").map(|list| list.split(',').count() as u64);
    let command =
        text("SLURM_TASK_PID").and_then(|id| std::fs::read(format!("/proc/{id}/cmdline")).ok());

    let is_script = command.is_some_and(|command| command.ends_with(b"/slurm_script\0"));
    let lacks_tasks = text("SLURM_ARRAY_TASK_ID").is_some() && text("SLURM_NTASKS").is_none();
    tasks > 1
        && (is_script
            || lacks_tasks
            || is_too_few("SLURM_NTASKS")
            || is_too_few("SLURM_TASKS_PER_NODE")
            || here.zip(expected_here).is_some_and(|(here, expected)| here < expected))
}

/// Any array but `0-(N-1)` is refused. It may be a rerun of some tasks of a larger one, and numbering
/// those afresh would silently sieve the wrong parts.
fn slurm_task() -> Result<Option<Shard>, String> {
    if env::var_os("SLURM_ARRAY_TASK_ID").is_none() {
        return Ok(None);
    }
    let greatest = number("SLURM_ARRAY_TASK_MAX")?;
    if greatest.checked_add(1) != Some(number("SLURM_ARRAY_TASK_COUNT")?) || greatest == 0 {
        return Err(
            "the job array must be 0-(N-1), with no gaps and N above 1: for any other, write \
                    --shard $SLURM_ARRAY_TASK_ID/N"
                .to_owned(),
        );
    }
    pair("SLURM_ARRAY_TASK_ID", "SLURM_ARRAY_TASK_COUNT")
}

fn pair(index: &str, count: &str) -> Result<Option<Shard>, String> {
    if env::var_os(index).is_none() {
        return Ok(None);
    }
    let shard = Shard { index: number(index)?, count: number(count)? };
    if shard.index >= shard.count {
        return Err(format!(
            "{index} is {}, but must be below {count}, {}",
            shard.index, shard.count
        ));
    }
    Ok(Some(shard))
}

fn number(variable: &str) -> Result<u64, String> {
    let text = env::var(variable).map_err(|_| format!("{variable} is not set"))?;
    text.trim().parse().map_err(|_| format!("{variable} is {text:?}, which is not a number"))
}
