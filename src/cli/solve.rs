//! `ateam solve` and `ateam run`.

use std::net::SocketAddr;
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use tracing::level_filters::LevelFilter;

use super::Failure;
use super::budget::BudgetArgs;
use super::cluster::ClusterArgs;
use super::continuing::ContinuingArgs;
use super::input::{InstanceArgs, claim_team, find_team, instance_for};
use super::output::OutputArgs;
use super::progress::{Progress, follow};
use super::serving;
use super::terminal::Terminal;
use crate::control::{Listener, Served, Watcher, parse_address};
use crate::input::problems::Known;
use crate::input::{Instance, Source};
use crate::store::Claims;
use crate::{Event, Handle, Options, Report, Solver, StopReason, TeamFile};

#[derive(clap::Args)]
// Other nodes follow the wall, so a simulated clock would mean nothing beside them.
#[command(mut_arg("processors", |arg| arg.conflicts_with("cluster")))]
pub(super) struct Args {
    #[command(flatten)]
    budget: BudgetArgs,
    /// The seed; the default is a fresh one, which the result reports
    #[arg(long, value_name = "N", help_heading = "Running")]
    seed: Option<u64>,
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    continuing: ContinuingArgs,
    /// Apply the team file's changes whenever it is saved
    #[arg(long, help_heading = "Steering")]
    watch: bool,
    /// Serve the page, and the API that `ateam ctl` uses [default: a free port on loopback]
    #[arg(long, value_name = "ADDRESS", value_parser = parse_address, num_args = 0..=1, default_missing_value = "0", help_heading = "Steering")]
    listen: Option<SocketAddr>,
    #[command(flatten)]
    cluster: ClusterArgs,
}

/// What a run is made in.
pub(super) struct Host<'a> {
    pub solver: &'a Solver,
    pub terminal: &'a Terminal,
    pub started: Instant,
    /// `None` for the command, which prints the result and catches signals.
    pub owner: Option<Owner<'a>>,
}

/// The program that a run is embedded in.
pub(super) struct Owner<'a> {
    pub steers: bool,
    pub on_start: &'a dyn Fn(Handle, Arc<Instance>),
    pub on_event: &'a dyn Fn(&Event),
}

pub(super) fn solve(source: Source<'_>, args: &Args, host: &Host<'_>) -> Result<Report, Failure> {
    let instance = Arc::new(args.continuing.read(&args.instance, source, None)?);
    let file = TeamFile::built_in(instance.known.name)?;
    Launch { file, instance, watcher: None, team: None }.go(args, host)
}

pub(super) fn run(
    team: &Path,
    source: Option<Source<'_>>,
    args: &Args,
    host: &Host<'_>,
) -> Result<Report, Failure> {
    let watcher = (args.watch && team.is_file()).then(|| Watcher::new(team));
    launch(find_team(team)?, Some(team), watcher, source, args, host)
}

/// Runs a team that no file holds.
pub(super) fn run_given(
    file: TeamFile,
    source: Option<Source<'_>>,
    args: &Args,
    host: &Host<'_>,
) -> Result<Report, Failure> {
    if args.watch {
        let mend = "--watch needs a team file: write the team to one, and give its path";
        return Err(Failure::Usage(mend.to_owned()));
    }
    launch(file, None, None, source, args, host)
}

fn launch(
    file: TeamFile,
    team: Option<&Path>,
    watcher: Option<Watcher>,
    source: Option<Source<'_>>,
    args: &Args,
    host: &Host<'_>,
) -> Result<Report, Failure> {
    let source = instance_for(host.solver, &file, source)?;
    let instance = Arc::new(args.continuing.read(&args.instance, source, Some(&file))?);
    Launch { file: file.clone(), instance, watcher, team }.go(args, host)
}

struct Launch<'a> {
    file: TeamFile,
    instance: Arc<Instance>,
    watcher: Option<Watcher>,
    /// What `run` was given for a team.
    team: Option<&'a Path>,
}

impl Launch<'_> {
    fn go(mut self, args: &Args, host: &Host<'_>) -> Result<Report, Failure> {
        let &Host { solver, terminal, started, ref owner } = host;
        self.check_usage(args, solver)?;
        let instance = &self.instance;
        let mut claims = Claims::default();
        instance.claim(&mut claims);
        self.team.inspect(|team| claim_team(team, &mut claims));
        args.continuing.claim(&mut claims);
        if owner.is_none() {
            claims.print()?;
        }
        let mut recorder = args.output.prepare(instance, &mut claims)?;
        let mut continuation = args.continuing.prepare(instance, &mut claims)?;
        let listener = args.listen.map(|address| Listener::bind(address, &instance.name));
        let listener = listener
            .transpose()
            .map_err(Failure::Other)?
            .map(|listener| (listener, recorder.history()));
        let mut cluster = args.cluster.connect(instance, &args.budget, &self.file, solver)?;
        let interrupted = terminal.signals.catch()?;
        terminal.introduce(instance);

        let (sender, events) = mpsc::channel();
        let spool = recorder.spool(started);
        if args.output.trace_decisions && spool.is_none() {
            return Err(Failure::Usage(
                "--trace-decisions adds to a trace: add --trace FILE, or --output FILE.html"
                    .to_owned(),
            ));
        }
        let is_observed = spool.is_some() || LevelFilter::current() >= LevelFilter::DEBUG;
        let options = Options {
            seed: args.seed,
            started: Some(started),
            events: Some(sender),
            spool,
            controllable: match owner {
                Some(owner) => owner.steers,
                None => args.watch || listener.is_some(),
            },
            is_node: cluster.is_some(),
            snapshot_every: if is_observed { args.output.snapshot_every } else { Duration::MAX },
            ..args.budget.options(instance)
        };
        let run = solver.start_with(&self.file, instance, options, |handle| {
            continuation.recall(handle)?;
            cluster.iter_mut().for_each(|cluster| cluster.catch_up(handle));
            Ok(())
        })?;
        let handle = run.handle();
        let checkpointer = continuation.keep(&handle, instance, terminal)?;
        recorder.start_trace()?;
        let served = |history| Served {
            handle: handle.clone(),
            legend: Arc::clone(&instance.legend),
            known: instance.known,
            solver: solver.clone(),
            history,
            ending: Arc::default(),
        };
        let mut server = listener
            .map(|(listener, history)| serving::serve(listener, served(history), terminal))
            .transpose()?;
        owner.iter().for_each(|owner| (owner.on_start)(handle.clone(), Arc::clone(instance)));

        let progress = Progress::new(terminal, instance);
        follow(&handle, &events, &interrupted, progress, |event| {
            if let (Some(owner), Some(event)) = (owner, event) {
                (owner.on_event)(event);
            }
            recorder.record();
            // The log tells of a refusal.
            if let Some(Ok(())) = self.watcher.as_mut().and_then(|watcher| watcher.poll(&handle)) {
                terminal.note(&format!("applied {}", self.file.name()));
                super::ctl::warn(&handle.status(), terminal);
            }
        });
        let outcome = run.wait().map_err(Failure::from);
        // A checkpoint is saved as it is dropped: now for a file, and after all files for a pipe.
        let streamed = checkpointer.filter(|checkpointer| checkpointer.is_stream);
        let mut result = server.as_ref().and_then(|_| outcome.clone().ok());
        let was_interrupted =
            result.as_ref().is_some_and(|result| result.stop == StopReason::Interrupted);
        let delivered = recorder.deliver(outcome, terminal, owner.is_none(), || drop(streamed));
        server.iter_mut().for_each(|server| server.announce_end(result.take()));
        drop(cluster);
        if let Some(server) = server {
            serving::close(server, was_interrupted, terminal);
        }
        delivered
    }

    fn check_usage(&self, args: &Args, solver: &Solver) -> Result<(), Failure> {
        // The team would refuse too, but only after a cluster was joined.
        if !args.budget.allow_commands {
            let known = Known::of_team(&self.file)?;
            self.file.forbid_programs(&self.file.validate(&solver.vocabulary(known))?)?;
        }
        if args.watch && self.watcher.is_none() {
            let name = self.file.name();
            return Err(Failure::Usage(format!(
                "--watch needs a team file: make one with `ateam teams {name} > team.toml`, then `ateam run team.toml`"
            )));
        }
        Ok(())
    }
}
