//! What a run remembers of earlier ones, and keeps for later ones.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use ateam_agents::Row;

use super::Failure;
use super::input::InstanceArgs;
use super::terminal::Terminal;
use crate::input::hints::{FreezeTime, parse_freeze_time};
use crate::input::{Instance, Plan, Source};
use crate::record::json_layout;
use crate::store::{Claims, Output, checkpoint, fault, rescue};
use crate::team::Snapshot;
use crate::{Handle, InputError, TeamFile};

/// The first saves come quickly, while the schedule still changes most.
const FIRST_PERIOD: Duration = Duration::from_millis(100);
const PERIOD: Duration = Duration::from_secs(3);

/// The inputs that an output may renew.
pub(super) const START: &str = "the plan of --start-from";
const RESUMED: &str = "the checkpoint of --resume";

#[derive(clap::Args)]
pub(super) struct ContinuingArgs {
    /// Start from this schedule, as JSON, CSV or xlsx; the result is never worse
    #[arg(long, value_name = "RESULT", help_heading = "Continuing")]
    start_from: Option<PathBuf>,
    /// Plan again: keep what --start-from starts before this date, time or length such as 8h, and start nothing else before it
    #[arg(long, value_name = "TIME", value_parser = parse_freeze_time, requires = "start_from", help_heading = "Continuing")]
    freeze_until: Option<FreezeTime>,
    /// Save the memories, the best schedule and the bound every 3 s and at the end
    #[arg(long, value_name = "FILE", help_heading = "Continuing")]
    checkpoint: Option<PathBuf>,
    /// Continue from this checkpoint, and go on saving it unless --checkpoint names another
    #[arg(long, value_name = "FILE", help_heading = "Continuing")]
    resume: Option<PathBuf>,
}

/// The files of [`ContinuingArgs`], read and checked.
pub(super) struct Continuation<'a> {
    args: &'a ContinuingArgs,
    start: Option<&'a [Row]>,
    snapshot: Option<Snapshot>,
    output: Option<Output>,
    /// Where the file that is at `output` now will be kept.
    previous: Option<Output>,
}

impl ContinuingArgs {
    /// Adds the files that are read.
    pub fn claim(&self, claims: &mut Claims) {
        self.start_from.iter().for_each(|path| claims.read(path, START));
        self.resume.iter().for_each(|path| claims.read(path, RESUMED));
    }

    /// The instance, with the plan that it starts from in its legend.
    pub fn read(
        &self,
        reading: &InstanceArgs,
        source: Source<'_>,
        team: Option<&TeamFile>,
    ) -> Result<Instance, InputError> {
        let plan = self
            .start_from
            .as_deref()
            .map(|path| Plan::read(path, &source.with_settings(reading.hints(None))))
            .transpose()?;
        let freeze =
            plan.as_ref().and_then(|plan| Some((plan, self.freeze_until.or(plan.frozen_until)?)));
        let mut instance = reading.read_beside(source, team, plan.as_ref(), freeze)?;
        if let (Some(plan), None) = (&plan, self.freeze_until) {
            let rows = instance.rows_of(plan)?;
            instance.check(&rows).map_err(|fault| {
                let fault = plan.infeasible(fault, &instance.legend);
                plan.error(format!("{fault}; correct the plan, or leave out --start-from; if the orders have changed, add --freeze-until"))
            })?;
            plan.compare(&rows, &instance)?.iter().for_each(|note| tracing::warn!("{note}"));
            Arc::make_mut(&mut instance.legend).earlier = Some(rows);
        }
        Ok(instance)
    }

    pub fn prepare<'a>(
        &'a self,
        instance: &'a Instance,
        claims: &mut Claims,
    ) -> Result<Continuation<'a>, InputError> {
        let snapshot = self.resume.as_deref().map(|path| read_checkpoint(path, instance));
        let (snapshot, output) = (snapshot.transpose()?, self.output()?);
        let saved =
            output.as_ref().map(|output| claims.renew(&output.path, "--checkpoint", RESUMED));
        let is_resumed = saved.transpose()? == Some(true);
        let is_filled = |file: &&Path| file.metadata().is_ok_and(|file| file.len() > 0);
        let old = output.as_ref().and_then(Output::file).filter(is_filled).filter(|_| !is_resumed);
        let previous = old.map(|old| {
            let path = old.with_added_extension("previous");
            claims.write(&path, "the copy of the file that --checkpoint replaces")?;
            Output::prepare(&path, &[])
        });
        Ok(Continuation {
            args: self,
            // With --freeze-until it need not fit, as orders may have come and gone.
            start: instance
                .legend
                .earlier
                .as_deref()
                .filter(|rows| instance.problem.check(rows).is_ok()),
            snapshot,
            previous: previous.transpose()?,
            output,
        })
    }

    fn output(&self) -> Result<Option<Output>, InputError> {
        match (&self.checkpoint, self.resume.as_ref().filter(|path| path.is_file())) {
            (Some(path), _) => Output::prepare(path, &[]).map(Some),
            // By its real name, so that one that came as `/dev/stdin` is not added to.
            (None, Some(path)) => {
                let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
                Output::prepare(&real, &[]).map(Some).map_err(|error| {
                    let mend = "--resume saves to this file unless --checkpoint names another";
                    fault(path, format!("{}; {mend}", error.message))
                })
            }
            (None, None) => Ok(None),
        }
    }
}

/// A checkpoint of a run that planned again may be of the plant without its history. The schedules are then
/// timed anew, and the bound no longer holds.
fn read_checkpoint(path: &Path, instance: &Instance) -> Result<Snapshot, InputError> {
    checkpoint::read(path, instance.fingerprint()).or_else(|error| {
        let Some(plant) = &instance.legend.without_history else { return Err(error) };
        let (unit, text) = (instance.legend.unit, json_layout::shop::write(plant));
        let text = format!("{} {} {}\n{text}", instance.known.name, unit.time, unit.objective);
        let snapshot =
            checkpoint::read(path, &checkpoint::digest(text.as_bytes())).map_err(|_| error)?;
        Ok(Snapshot { lower_bound: 0, ..snapshot })
    })
}

impl Continuation<'_> {
    /// Puts the earlier solutions into a team that has not started.
    pub fn recall(&mut self, handle: &Handle) -> Result<(), InputError> {
        if let Some((snapshot, path)) = self.snapshot.take().zip(self.args.resume.as_ref()) {
            checkpoint::restore(path, &snapshot, handle)?;
        }
        if let Some((rows, path)) = self.start.take().zip(self.args.start_from.as_ref()) {
            handle.offer(rows).map_err(|violation| fault(path, violation.to_string()))?;
        }
        Ok(())
    }

    /// Starts saving checkpoints, if they are wanted.
    pub fn keep(
        self,
        handle: &Handle,
        instance: &Instance,
        terminal: &Terminal,
    ) -> Result<Option<Checkpointer>, Failure> {
        let Some(output) = self.output else { return Ok(None) };
        if let Some((previous, old)) = self.previous.as_ref().zip(output.file()) {
            previous.copy(old).map_err(|cause| {
                fault(&output.path, format!("cannot keep a copy of it: {cause}; name another file"))
            })?;
            terminal.say(&format!(
                "note: the file that was there is kept as {}; --resume continues from a checkpoint",
                previous.path.display()
            ));
        }
        let started = Checkpointer::start(output, handle.clone(), instance);
        started
            .map(Some)
            .map_err(|cause| Failure::Other(format!("cannot start saving checkpoints: {cause}")))
    }
}

/// Saves again and again on a thread of its own, and once more when it is dropped.
pub(super) struct Checkpointer {
    /// Whether a save may have to wait for a reader.
    pub is_stream: bool,
    running: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Checkpointer {
    fn start(output: Output, handle: Handle, instance: &Instance) -> std::io::Result<Self> {
        let (name, fingerprint) = (instance.name.clone(), instance.fingerprint().to_owned());
        let (alive, ended) = mpsc::channel();
        let (is_stream, mut was_failing) = (output.file().is_none(), false);
        let mut save = move |is_last: bool| {
            let text = checkpoint::write(&handle.transfer.snapshot(), &name, &fingerprint);
            let (path, saved) = (&output.path, output.write(&text));
            match &saved {
                Err(cause) if is_last => match rescue("ckpt", text.as_bytes()) {
                    Some(kept) => {
                        tracing::warn!(?path, %cause, "cannot write the last checkpoint; it is kept as {kept:?}")
                    }
                    None => tracing::warn!(?path, %cause, "cannot write the last checkpoint"),
                },
                Err(cause) if !was_failing => {
                    tracing::warn!(?path, %cause, "cannot write the checkpoint; the run goes on, and tries again");
                }
                _ => {}
            }
            was_failing = saved.is_err();
        };
        // A run that is killed at once leaves a checkpoint too.
        if !is_stream {
            save(false);
        }
        let thread =
            std::thread::Builder::new().name("ateam-checkpoint".into()).spawn(move || {
                let (mut period, mut last, mut is_running) = (FIRST_PERIOD, Instant::now(), true);
                while is_running {
                    is_running = ended.recv_timeout(period.saturating_sub(last.elapsed()))
                        == Err(RecvTimeoutError::Timeout);
                    (period, last) = (PERIOD.min(2 * period), Instant::now());
                    save(!is_running);
                }
            })?;
        Ok(Self { is_stream, running: Some((alive, thread)) })
    }
}

impl Drop for Checkpointer {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.running.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}
