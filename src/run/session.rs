//! One process's work on an experiment: check everything, then calibrate and solve from the cheapest point up.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::count_source::CountSource;
use super::plan::{Destination, Planner};
use super::prerequisites::{Prerequisites, check_families_of, named_as_stored};
use super::threads::{BudgetWatch, pinned_pool};
use super::{Event, Observer, Options, RunError, failures};
use crate::calibrate::{CalibrationError, check_cancelled};
use crate::experiment::{Cell, Experiment, InstanceFile, Point, Purpose, units};
use crate::race::{Allowance, Solver};
use crate::solve::Limits;
use crate::store::manifest::Manifest;
use crate::store::{Shard, Store, StoreError, Tables};
use crate::system::{lock, scratch};
use crate::tabular::Text;

pub(super) struct Session<'a> {
    pub experiment: &'a Experiment,
    pub planner: Planner<'a>,
    pub options: &'a Options,
    pub observer: Observer<'a>,
    pub solvers: Vec<Solver>,
    /// Also those of earlier sessions, whose verdicts new ones must agree with.
    pub all_solver_names: Vec<Text>,
    pub allowance: Allowance,
    pub store: Mutex<Store>,
    /// The counts in other results folders, read when the first one is wanted.
    pub count_sources: OnceLock<Vec<CountSource>>,
}

pub(crate) struct Ended {
    /// The folder stays locked as long as this is kept.
    pub store: Store,
    pub was_stopped: bool,
}

/// Opens a folder for some work, or with `None` for what it was last used for, and merges its shards.
pub(crate) fn open_merged(
    folder: &Path,
    work: Option<Manifest>,
    allow_mixed: bool,
    observer: Observer,
) -> Result<Store> {
    let store = opened(Store::open(folder, work, allow_mixed), observer)?;
    failures::save_contradicted(&store, observer)?;
    Ok(store)
}

fn opened(store: Result<Store>, observer: Observer) -> Result<Store, RunError> {
    let store = store.map_err(StoreError::classify)?;
    for warning in &store.warnings {
        observer(Event::Warning(warning));
    }
    Ok(store)
}

/// Does what is left of the experiment, or as much as the budget allows.
pub(crate) fn run(experiment: &Experiment, options: &Options, observer: Observer) -> Result<Ended> {
    let watch = BudgetWatch::start(options);
    scratch::remove_abandoned();
    let Prerequisites { solvers, checker, files, manifest } = Prerequisites::find(experiment, options, observer)?;
    let experiment = &manifest.experiment.clone();

    let store = match options.shard {
        Some(shard) => opened(Store::open_shard(&options.folder, manifest, shard, options.allow_mixed), observer)?,
        None => open_merged(&options.folder, Some(manifest), options.allow_mixed, observer)?,
    };
    let files = named_as_stored(&files, &store.manifest);
    check_families_of(&files, &store.tables)?;

    if let Some(warning) = solvers.iter().find_map(Solver::warning) {
        observer(Event::Warning(warning));
    }
    for doubt in solvers.iter().filter_map(|solver| store.manifest.doubt_about_code(&solver.name)) {
        observer(Event::Warning(&doubt));
    }
    let pool = pinned_pool(options.jobs, Some(observer).filter(|_| !solvers.is_empty()))?;
    let time_limit = Duration::from_secs_f64(experiment.time_limit_seconds);
    let session = Session {
        experiment,
        planner: Planner::with_options(experiment, options),
        options,
        observer,
        solvers,
        all_solver_names: store.manifest.solver_versions.keys().map(|name| Text::new(name)).collect(),
        allowance: Allowance {
            limits: Limits::default().time(time_limit).cancelled_by(watch.should_stop.clone()),
            wall: experiment.wall_limit_seconds.map(Duration::from_secs_f64),
            memory_bytes: experiment.memory_limit_mb.map(units::bytes),
            ..Allowance::default()
        },
        store: Mutex::new(store),
        count_sources: OnceLock::new(),
    };
    let work = || {
        session.check_generators()?;
        session.work(&files)?;
        checker.map_or(Ok(()), |checker| session.certify(&checker, &files))?;
        if options.only_calibrate { Ok(()) } else { session.take_measures(&files) }
    };
    let worked = pool.install(work);
    for warning in experiment.generator_warnings() {
        observer(Event::Warning(warning));
    }
    let was_stopped = match worked {
        Ok(()) => false,
        Err(error) => match error.downcast::<CalibrationError>()? {
            CalibrationError::Cancelled => true,
            other => return Err(RunError::input(other).into()),
        },
    };
    let mut store = session.store.into_inner().unwrap_or_else(PoisonError::into_inner);
    store.save()?;
    for doubt in store.tables.doubts_about_patterns(&experiment.custom_solvers) {
        observer(Event::Warning(&doubt));
    }
    Ok(Ended { store, was_stopped })
}

impl Session<'_> {
    pub fn ensure_time_left(&self) -> Result<()> {
        Ok(check_cancelled(&self.allowance.limits)?)
    }

    /// Looks at the rows so far.
    pub fn with_tables<T>(&self, look: impl FnOnce(&Tables) -> T) -> T {
        look(&lock(&self.store).tables)
    }

    fn work(&self, files: &[InstanceFile]) -> Result<()> {
        if self.options.only_calibrate {
            return self.calibrate_share();
        }
        match self.experiment.kind {
            Purpose::Calibration => self.calibrate_share()?,
            Purpose::Scaling => self.scale()?,
            Purpose::Frontier => self.search_frontier()?,
        }
        let tasks = self.with_tables(|tables| self.planner.of_files(tables, files));
        self.run_tasks("files", &self.own_share(tasks), Destination::Runs)?;

        self.calibrate(&self.experiment.sweep_cells())?;
        let tasks = self.with_tables(|tables| self.planner.of_sweep(tables));
        self.run_tasks("sweep", &self.own_share(tasks), Destination::Sweep)?;
        Ok(())
    }

    /// Finds the counts that fall to this process.
    fn calibrate_share(&self) -> Result<()> {
        let open = self.with_tables(|tables| self.planner.open_calibrations(tables));
        let own = open.into_iter().filter(|(position, _)| Shard::has(self.options.shard, *position));
        let cells: Vec<Cell> = own.flat_map(|(_, cells)| cells).collect();
        let by_point: Vec<&[Cell]> = cells.chunk_by(|a, b| a.point == b.point).collect();
        let points: Vec<Point> = by_point.iter().map(|cells| cells[0].point).collect();
        (self.observer)(Event::Planned(&points));
        for (cells, point) in by_point.into_iter().zip(points) {
            let start = Instant::now();
            self.calibrate(cells)?;
            (self.observer)(Event::PointFinished { point, spent: start.elapsed() });
        }
        Ok(())
    }

    /// A search is sequential, so shards share out whole searches. One search's batch may be a single run, so all of
    /// them advance together to keep the cores busy.
    fn search_frontier(&self) -> Result<()> {
        let mut searches = self.planner.searches();
        searches.retain(|search| Shard::has(self.options.shard, search.position));
        let mut announced = BTreeSet::new();
        loop {
            let cells = self.with_tables(|tables| self.planner.next_frontier_cells(tables, &searches));
            if cells.is_empty() {
                return Ok(());
            }
            let points: BTreeSet<Point> = cells.iter().map(|cell| cell.point).collect();
            for point in points.difference(&announced) {
                (self.observer)(Event::Note(&format!("trying {point}")));
            }
            announced = points;
            for cells in cells.chunk_by(|a, b| a.point == b.point) {
                self.calibrate(cells)?;
            }
            let tasks = self.with_tables(|tables| self.planner.frontier_tasks(tables, &searches));
            self.run_tasks("frontier", &tasks, Destination::Runs)?;
        }
    }
}
