//! One process's work on an experiment: check everything, then calibrate and solve from the cheapest point up.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};

use super::plan::{Planner, Shard};
use super::progress::{Progress, say};
use crate::experiment::instance_files::InstanceFile;
use crate::experiment::{Experiment, Point, Purpose, units};
use crate::race::{Allowance, Solver};
use crate::solve::Limits;
use crate::store::manifest::Manifest;
use crate::store::{Results, Store, Tables};
use crate::system::{cores, lock};

/// How to carry an experiment out. None of this changes what its rows mean.
#[derive(Clone, Debug, Default)]
#[expect(clippy::struct_excessive_bools, reason = "independent command-line switches")]
pub(crate) struct Options {
    pub folder: PathBuf,
    pub self_contained: bool,
    pub jobs: Option<usize>,
    pub budget: Option<Duration>,
    pub shard: Option<Shard>,
    /// Results folders whose counts may be taken over.
    pub calibrations: Vec<PathBuf>,
    pub only_calibrate: bool,
    pub retry_failed: bool,
    pub keep_trying: bool,
    pub allow_mixed: bool,
}

impl Options {
    pub fn planner<'a>(&self, experiment: &'a Experiment) -> Planner<'a> {
        Planner { experiment, retry_failed: self.retry_failed, keep_trying: self.keep_trying }
    }
}

/// All that an experiment needs, found before any of it starts.
pub(crate) struct Prerequisites {
    pub solvers: Vec<Solver>,
    pub files: Vec<InstanceFile>,
    pub manifest: Manifest,
}

impl Prerequisites {
    pub fn find(experiment: &Experiment, options: &Options) -> Result<Self> {
        let (mut solvers, mut missing) = (Vec::new(), Vec::new());
        for name in experiment.solvers.iter().filter(|_| experiment.is_timed() && !options.only_calibrate) {
            match Solver::find(name, &experiment.custom_solvers) {
                Ok(solver) => solvers.push(solver),
                Err(error) => missing.push(error.to_string()),
            }
        }
        ensure!(missing.is_empty(), "{}\nTo go on without, name the others with --solvers.", missing.join("\n"));
        let (mut manifest, mut files) = (Manifest::new(experiment, options.self_contained), Vec::new());
        for path in &experiment.files {
            let file = InstanceFile::check(path)?;
            manifest.instance_files.insert(path.display().to_string(), file.fingerprint.clone());
            files.push(file);
        }
        let manifest = if solvers.is_empty() { manifest } else { manifest.timing(&solvers) };
        Ok(Self { solvers, files, manifest })
    }
}

pub(crate) struct Session<'a> {
    pub(super) planner: Planner<'a>,
    pub(super) options: &'a Options,
    pub(super) solvers: Vec<Solver>,
    /// Also those of earlier sessions, whose verdicts new ones must agree with.
    pub(super) all_solver_names: Vec<String>,
    pub(super) allowance: Allowance,
    pub(super) store: Mutex<Store>,
    pub(super) progress: Progress,
}

/// Does what is left of the experiment, or as much as the budget allows. The folder stays locked with the store.
pub(crate) fn run(experiment: &Experiment, options: &Options) -> Result<Store> {
    let out_of_budget = Arc::new(AtomicBool::new(false));
    if let Some(budget) = options.budget {
        let flag = Arc::clone(&out_of_budget);
        std::thread::spawn(move || {
            std::thread::sleep(budget);
            flag.store(true, Ordering::Relaxed);
        });
    }
    let Prerequisites { solvers, files, manifest } = Prerequisites::find(experiment, options)?;
    let store = Store::open(&options.folder, Some(manifest), options.shard, options.allow_mixed)?;
    let allowance = Allowance {
        limits: Limits::default()
            .time(Duration::from_secs_f64(experiment.time_limit_seconds))
            .cancelled_by(out_of_budget),
        wall: experiment.wall_limit_seconds.map(Duration::from_secs_f64),
        memory_bytes: experiment.memory_limit_mb.map(units::bytes),
    };
    if let Some(warning) = solvers.iter().find_map(Solver::warning) {
        say(format!("warning: {warning}"));
    }
    let pool = pinned_pool(options.jobs, !solvers.is_empty())?;
    let all_solver_names = store.manifest.solver_versions.keys().cloned().collect();
    let (planner, store, progress) = (options.planner(experiment), Mutex::new(store), Progress::new());
    let session = Session { planner, options, solvers, all_solver_names, allowance, store, progress };
    let worked = pool.install(|| session.work(&files));
    let Session { store, allowance, progress, .. } = session;
    drop(progress);
    let mut store = store.into_inner().unwrap_or_else(PoisonError::into_inner);
    match worked {
        Err(error)
            if error.downcast_ref() == Some(&crate::calibrate::CalibrationError::Cancelled)
                && allowance.limits.is_cancelled() =>
        {
            say("The budget is spent. Run the same command again to continue.");
        }
        worked => worked?,
    }
    store.save()?;
    Ok(store)
}

/// One thread for each job, each on a physical core of its own if there are enough free ones.
pub(crate) fn pinned_pool(jobs: Option<usize>, is_timed: bool) -> Result<rayon::ThreadPool> {
    let available = cores::count();
    let jobs = jobs.unwrap_or(available);
    let claimed = Some(cores::claim(jobs)).filter(|claimed| claimed.len() == jobs).unwrap_or_default();
    if is_timed && jobs > available {
        say(format!("warning: {jobs} jobs share {available} cores, which inflates times"));
    } else if is_timed && claimed.is_empty() && cfg!(target_os = "linux") {
        say(
            "warning: runs are not pinned to cores, since too few are free of other wsp processes. Times may be inflated",
        );
    }
    let pin = move |thread: usize| claimed.get(thread).into_iter().for_each(cores::Core::pin);
    rayon::ThreadPoolBuilder::new()
        .num_threads(jobs)
        .stack_size(8 << 20)
        .start_handler(pin)
        .build()
        .map_err(|error| anyhow!("cannot start {jobs} threads: {error}"))
}

impl Session<'_> {
    pub(super) fn ensure_time_left(&self) -> Result<()> {
        Ok(crate::calibrate::check_cancelled(&self.allowance.limits)?)
    }

    fn plan<T>(&self, with: impl FnOnce(&Planner, &Tables) -> T) -> T {
        with(&self.planner, &lock(&self.store).tables)
    }

    fn work(&self, files: &[InstanceFile]) -> Result<()> {
        let experiment = self.planner.experiment;
        if self.options.only_calibrate || experiment.kind == Purpose::Calibration {
            self.calibrate_share()?;
        }
        if self.options.only_calibrate {
            return Ok(());
        }
        match experiment.kind {
            Purpose::Scaling => self.scale()?,
            Purpose::Frontier => self.search_frontier()?,
            Purpose::Calibration => {}
        }
        self.run_tasks("files", self.plan(|planner, tables| planner.of_files(tables, files)), |tables| {
            &mut tables.runs
        })?;
        if let Some(sweep) = experiment.sweep {
            self.calibrate(sweep.point, &[sweep.family])?;
            let tasks = self.planner.of_sweep(&lock(&self.store).tables);
            self.run_tasks("sweep", tasks, |tables| &mut tables.sweep)?;
        }
        Ok(())
    }

    fn calibrate_share(&self) -> Result<()> {
        let mut share = self.planner.calibrations();
        share.retain(|(position, point, families)| {
            Shard::has(self.options.shard, *position)
                && !self.plan(|planner, tables| planner.is_calibrated(tables, *point, families))
        });
        self.progress.expect(share.iter().map(|(_, point, _)| *point));
        for (_, point, families) in share {
            self.calibrate(point, &families)?;
            self.progress.finish_point(point);
        }
        Ok(())
    }

    fn scale(&self) -> Result<()> {
        let experiment = self.planner.experiment;
        let has_work = |&(index, point): &(usize, Point)| {
            self.plan(|planner, tables| {
                !planner.is_calibrated(tables, point, &experiment.families)
                    || !planner.at_point(tables, index).is_empty()
            })
        };
        let points = || experiment.points.iter().copied().enumerate();
        self.progress.expect(points().filter(has_work).map(|(_, point)| point));
        // Asked again at each point, since retried time-outs can bring a solver back.
        for (index, point) in points().filter(has_work) {
            self.calibrate(point, &experiment.families)?;
            self.run_tasks(
                &point.to_string(),
                self.plan(|planner, tables| planner.at_point(tables, index)),
                |tables| &mut tables.runs,
            )?;
            self.progress.finish_point(point);
        }
        Ok(())
    }

    /// A search is sequential, so shards share out the solvers. One solver's batch may be a single run, so all of
    /// them advance together to keep the cores busy.
    fn search_frontier(&self) -> Result<()> {
        let solvers: Vec<usize> =
            (0..self.solvers.len()).filter(|&solver| Shard::has(self.options.shard, solver)).collect();
        let own_position = self.options.shard.map_or(0, |shard| shard.index - 1);
        let mut announced = BTreeSet::new();
        loop {
            let points = self.plan(|planner, tables| planner.next_frontier_points(tables, &solvers));
            if points.is_empty() {
                return Ok(());
            }
            let mut tasks = Vec::new();
            for &point in &points {
                if !announced.contains(&point) {
                    self.progress.note(format!("trying {point}"));
                }
                self.calibrate(point, &self.planner.experiment.families)?;
                tasks.extend(self.plan(|planner, tables| planner.frontier_tasks(tables, &solvers, point)));
            }
            for task in &mut tasks {
                task.position = own_position;
            }
            self.run_tasks("frontier", tasks, |tables| &mut tables.runs)?;
            announced = points;
        }
    }
}

/// The results so far, for planning without writing. It refuses what a real run would refuse.
pub(crate) fn preview(manifest: Manifest, options: &Options) -> Result<Results> {
    let results = Results::read(&options.folder, options.allow_mixed)?;
    results.admit(manifest, &options.folder, options.allow_mixed)?;
    Ok(results)
}
