//! `ateam bench`.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use clap::value_parser;
use parking_lot::Mutex;

use super::Failure;
use super::budget::BudgetArgs;
use super::ctl::setting;
use super::delivery::Delivery;
use super::input::{InstanceArgs, claim_team, find_team};
use super::terminal::{self, Terminal};
use crate::bench::{self, Measurement, Records, Summary};
use crate::config::parse_duration;
use crate::input::{Hints, Instance};
use crate::output::json;
use crate::store::{Claims, Journal, Output, prepare_folder};
use crate::study::Subject;
use crate::{EventKind, Options, Solver, TeamFile};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ateam bench benchmarks/jobshop --only 'ta0?,ta10' --time 10s --seeds 3 --journal ta.jsonl
  ateam bench benchmarks/setups --team setups-aia --time-per-size 5ms -o setups.csv")]
pub(super) struct Args {
    /// A folder of instances
    folder: PathBuf,
    /// A CSV table with the columns `instance` and `best` [default: best.csv in the folder, if it is there]
    #[arg(long, value_name = "FILE")]
    best: Option<PathBuf>,
    /// The table's column to compare with
    #[arg(long, value_name = "NAME", default_value = "best")]
    column: String,
    /// Only the instances whose names match one of these, with *, ? and [a-z]
    #[arg(long, value_name = "PATTERNS", value_delimiter = ',')]
    only: Vec<glob::Pattern>,
    /// A team file, or a built-in team's name [default: each problem's own]
    #[arg(long, value_name = "TEAM")]
    team: Option<PathBuf>,
    /// Change the team first (repeatable)
    #[arg(long, value_name = "NAME.KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    #[command(flatten)]
    budget: BudgetArgs,
    /// In place of --time: this long for each job and machine
    #[arg(long, value_name = "DURATION", value_parser = parse_duration, conflicts_with = "time", help_heading = "Stopping")]
    time_per_size: Option<Duration>,
    /// The runs of each instance
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u64).range(1..=10_000), help_heading = "Running")]
    seeds: u64,
    /// The first seed
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Running")]
    seed: u64,
    /// How many runs go at once
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1024), help_heading = "Running")]
    parallel: u16,
    #[command(flatten)]
    reading: InstanceArgs,
    /// Record each run in this file, and skip those that it has
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    journal: Option<PathBuf>,
    /// Write each run's result into this folder, as INSTANCE-SEED.json
    #[arg(long, value_name = "FOLDER", help_heading = "Output")]
    results: Option<PathBuf>,
    /// Print JSON, not a table
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write a .csv or .json file (repeatable)
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
}

/// One run to make.
struct Trial<'a> {
    solver: &'a Solver,
    name: &'a str,
    path: &'a Path,
    machines: Option<usize>,
    seed: u64,
}

impl Trial<'_> {
    fn is(&self, run: &Measurement) -> bool {
        (self.name, self.seed) == (&run.instance, run.seed)
    }

    fn result_in(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}-{}.json", self.name, self.seed))
    }
}

pub(super) fn bench(args: &Args, solver: &Solver, terminal: &Terminal) -> Result<(), Failure> {
    let outputs = args.output.iter().map(|path| Output::prepare(path, &["csv", "json"]));
    let outputs = outputs.collect::<Result<Vec<_>, _>>()?;
    let table =
        args.best.clone().or(Some(args.folder.join("best.csv")).filter(|path| path.exists()));
    let records = table.as_ref().map(|path| Records::read(path, &args.column)).transpose()?;
    let files = bench::instances(&args.folder, records.as_ref(), &args.only)?;
    let mut records = records.unwrap_or_default().renamed(&files);
    let has_objective = args.reading.hints(None).objective.is_some();
    if let Some(table) = table.as_ref().filter(|_| has_objective && args.best.is_none()) {
        records.forget_values();
        terminal.say(&format!("note: {}", Records::note_on_objective(table)));
    }
    let team = args.team.as_deref().map(find_team).transpose()?;
    let mut claims = Claims::default();
    files.iter().for_each(|(_, path)| claims.read(path, "an instance"));
    table.inspect(|path| claims.read(path, "the table of best-known values"));
    args.team.iter().for_each(|team| claim_team(team, &mut claims));
    claims.print()?;
    args.journal.iter().try_for_each(|path| claims.write(path, "--journal"))?;
    args.output.iter().try_for_each(|path| claims.write(path, "--output"))?;
    let budget = args.describe_budget();
    let identity = format!("{}{:?}", team.as_ref().map_or("", TeamFile::text), args.set);
    let journal = args.journal.as_deref().map(|path| bench::open_journal(path, &identity, &budget));
    let (journal, runs) = journal.transpose()?.unzip();
    let mut runs = runs.unwrap_or_default();

    // Seed by seed, so that an interrupted benchmark is still a fair one.
    let mut trials = Vec::new();
    for seed in (0..args.seeds).map(|index| args.seed.wrapping_add(index)) {
        trials.extend(files.iter().map(|(name, path)| Trial {
            solver,
            name,
            path,
            machines: records.0.get(name).and_then(|record| record.machines),
            seed,
        }));
    }
    let pending: Vec<_> =
        trials.iter().filter(|trial| !runs.iter().any(|run| trial.is(run))).collect();
    if let Some(folder) = &args.results {
        prepare_folder(folder)?;
        claims.write(folder, "--results")?;
        for path in pending.iter().map(|trial| trial.result_in(folder)).filter(|_| folder.is_dir())
        {
            claims.write(&path, "--results")?;
            Output::prepare(&path, &[])?;
        }
    }
    terminal.note(&format!(
        "{} of {} runs to make: {budget}; Ctrl-C gives those that are done",
        pending.len(),
        trials.len()
    ));
    let made = args.run_all(&pending, team.as_ref(), journal, &mut runs, terminal);

    let done = trials.iter().filter_map(|trial| runs.iter().find(|run| trial.is(run)).cloned());
    let done: Vec<_> = done.collect();
    if done.is_empty() {
        return made.and(Err(Failure::Other("no run was complete".to_owned())));
    }
    if done.len() < trials.len() {
        terminal.say(&format!("stopped after {} of {} runs", done.len(), trials.len()));
    }
    let is_impossible = |run: &&Measurement| {
        records
            .0
            .get(&run.instance)
            .and_then(|of| of.best)
            .is_some_and(|best| best < run.lower_bound)
    };
    let impossible = done.iter().filter(is_impossible).map(|run| &*run.instance);
    Records::note_on_bounds(impossible).inspect(|note| terminal.say(&format!("note: {note}")));
    let name = team.as_ref().map_or("the default team", TeamFile::name);
    let summary = Summary::new(name, budget, &done, &records);
    let (json, table) = (terminal::json(&summary), summary.table());
    let content = |output: &Output| {
        Ok(if output.extension == "csv" { summary.csv() } else { json.clone() }.into_bytes().into())
    };
    let text = Some(if args.json { &*json } else { &table });
    let delivered = Delivery::new(terminal, &|| &json).send(&outputs, content, || Ok(()), text);
    terminal.first_of(made, delivered)
}

impl Args {
    fn describe_budget(&self) -> String {
        let scaled = self.time_per_size.map(|time| format!("jobs x machines x {time:?}"));
        let company = if self.parallel > 1 {
            format!(", {} at a time", self.parallel)
        } else {
            String::new()
        };
        self.budget.describe(scaled) + &company
    }

    /// Adds to `runs` until all are made, one fails, or the user interrupts.
    fn run_all(
        &self,
        trials: &[&Trial<'_>],
        team: Option<&TeamFile>,
        journal: Option<Journal<Measurement>>,
        runs: &mut Vec<Measurement>,
        terminal: &Terminal,
    ) -> Result<(), Failure> {
        let (stop, next, before) = (terminal.signals.catch()?, AtomicUsize::new(0), runs.len());
        let done = Mutex::new((runs, journal));
        let work = || -> Result<(), Failure> {
            while let Some(trial) = trials.get(next.fetch_add(1, Relaxed)) {
                let Some(run) = self.measure(trial, team, &stop, terminal)? else { break };
                let (runs, journal) = &mut *done.lock();
                let latest = format!("{} {}", run.instance, run.objective);
                terminal.count(runs.len() + 1 - before, trials.len(), &latest);
                let noted = journal.as_mut().map_or(Ok(()), |journal| journal.append(&run));
                runs.push(run);
                noted.map_err(|cause| {
                    Failure::Other(format!("cannot write the journal: {cause}"))
                })?;
            }
            Ok(())
        };
        let outcome = std::thread::scope(|scope| {
            let spawn = |_| scope.spawn(|| work().inspect_err(|_| stop.store(true, Relaxed)));
            let workers: Vec<_> = (0..self.parallel).map(spawn).collect();
            workers.into_iter().try_for_each(|worker| {
                worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        });
        terminal.clear_status();
        outcome
    }

    /// `None` if it was interrupted. As in `solve`, reading the file counts against the time.
    fn measure(
        &self,
        trial: &Trial<'_>,
        team: Option<&TeamFile>,
        stop: &AtomicBool,
        terminal: &Terminal,
    ) -> Result<Option<Measurement>, Failure> {
        let started = Instant::now();
        let hints = self.reading.hints(team);
        let hints = Hints { machines: hints.machines.or(trial.machines), ..hints };
        let instance = Instance::read(trial.path, &hints)?;
        let size = instance.problem.size();
        let file =
            team.map_or_else(|| TeamFile::built_in(instance.known.name), |team| Ok(team.clone()))?;
        let subject = Subject::new(
            &file,
            trial.solver.vocabulary(instance.known),
            instance.problem.profile(),
            &[],
            &self.set,
        )?;
        let output = |folder: &PathBuf| {
            // If this fails, so does the next line, with a better message.
            let _ = std::fs::create_dir_all(folder);
            Output::prepare(&trial.result_in(folder), &["json"])
        };
        let output = self.results.as_ref().map(output).transpose()?;

        let (sender, events) = mpsc::channel();
        let mut options = Options {
            seed: Some(trial.seed),
            started: Some(started),
            events: Some(sender),
            snapshot_every: Duration::MAX,
            ..self.budget.options(&instance)
        };
        let scaled =
            self.time_per_size.map(|time| time.mul_f64((size.jobs * size.machines) as f64));
        options.stop.time = options.stop.time.or(scaled);
        let budget = options.stop.or(subject.stop_rules()).time;
        let run = trial.solver.start(subject.file(), &instance, options)?;
        let shown = |objective| instance.legend.unit.objective(objective).to_f64();
        let mut course = Vec::new();
        loop {
            match events.recv_timeout(Duration::from_millis(50)) {
                _ if stop.load(Relaxed) => return Ok(None),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {}
                Ok(event) => {
                    if let EventKind::NewBest { objective, .. } = event.kind {
                        course.push((event.t, shown(objective)));
                    }
                }
            }
        }
        let report = run.wait()?;
        if let Some(output) = output {
            let json = json::result(&report, &instance.legend);
            let content = |_: &Output| Ok(json.as_bytes().into());
            Delivery::new(terminal, &|| &json).send(&[output], content, || Ok(()), None)?;
        }
        Ok(Some(Measurement {
            instance: trial.name.to_owned(),
            seed: trial.seed,
            jobs: size.jobs,
            machines: size.machines,
            objective: shown(report.objective),
            lower_bound: shown(report.lower_bound),
            seconds: report.seconds,
            budget: budget.map_or(report.seconds, |time| time.as_secs_f64()),
            course,
        }))
    }
}
