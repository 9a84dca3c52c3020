//! `ateam study`.

mod args;

use std::collections::HashSet;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::Failure;
use super::caller::{Caller, Product};
use super::delivery::Delivery;
use super::input::claim_team;
use super::terminal::{self, Terminal};
use crate::input::Instance;
use crate::record::error::count;
use crate::store::{Claims, Output};
use crate::{Options, Progress, Solver, Study};
pub(super) use args::Command;

pub(super) fn study(
    command: &Command,
    solver: &Solver,
    terminal: &Terminal,
    caller: &Caller,
) -> Result<(), Failure> {
    let (team_paths, paths, common) = command.parts();
    let outputs = common.output.iter().map(|path| Output::prepare(path, &Study::EXTENSIONS));
    let sheets = common.sheets();
    let outputs = outputs.chain(sheets.iter().map(|sheet| Output::prepare(sheet.0, &["csv"])));
    let outputs = outputs.collect::<Result<Vec<_>, _>>()?;
    let (file, mut experiment) = (caller.team(&team_paths[0])?, command.experiment(caller)?);
    let suite = common.suite(solver, &experiment.teams_from(&file), paths)?;
    // The files of a folder tend to get the same remarks.
    let mut said = HashSet::new();
    let remarkable = suite.instances.iter().filter(|instance| said.insert(instance.remarks()));
    remarkable.for_each(|instance| terminal.remark(instance));
    if common.pooled_csv.is_some()
        && suite.instances.iter().all(|one| one.name == suite.instances[0].name)
    {
        return Err(Failure::Usage(
            "--pooled-csv needs several instances: name more, or a folder".to_owned(),
        ));
    }
    experiment.best_known.clone_from(&suite.best_known);
    let options = |instance: &Instance| Options {
        seed: Some(common.seed),
        ..common.budget.options(instance)
    };
    let prepared = experiment.prepare(solver, &file, &suite.instances, options)?;
    let mut claims = Claims::default();
    suite.claim(&mut claims);
    team_paths.iter().for_each(|team| claim_team(team, &mut claims));
    if caller.reads_output() {
        claims.print()?;
    }
    common.output.iter().try_for_each(|path| claims.write(path, "--output"))?;
    sheets.iter().try_for_each(|(path, option, _)| claims.write(path, option))?;
    prepared.claim(&mut claims)?;

    let interrupted = terminal.signals.catch()?;
    let (total, made) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let (mut study, failure) = prepared.run(&interrupted, |progress| match progress {
        Progress::Started { runs, reused, unused, parallel, budget, time } => {
            total.store(runs, Relaxed);
            made.store(reused, Relaxed);
            if unused > 0 {
                terminal.say(&format!(
                    "note: {} of the journal will not be used, for another team, instance, budget, seed or version of ateam",
                    count(unused, "run")
                ));
            }
            let left = runs - reused;
            let work = if reused == 0 { count(runs, "run") } else { format!("{left} of {runs} runs to make") };
            let time = time.map_or(String::new(), |time| format!(", up to {} on idle cores", rounded(time)));
            terminal.note(&match left {
                0 => format!("the journal has all {}", count(runs, "run")),
                _ => format!("{work}, {parallel} at a time{time}: {budget}; Ctrl-C gives those that are done"),
            });
        }
        Progress::Ran { done, runs, instance, variant } => {
            made.store(done, Relaxed);
            terminal.count(done, runs, &format!("{instance}, {variant}"));
        }
    })?;
    terminal.clear_status();
    study.notes.extend_from_slice(&suite.notes);
    study.notes.extend(suite.note_on_objective());
    let failure = failure.map(Failure::from);
    let (made, total) = (made.into_inner(), total.into_inner());
    if made < total {
        terminal.say(&format!("interrupted after {made} of {total} runs"));
    }
    if study.rows.is_empty() {
        return Err(failure.unwrap_or(Failure::Other("no run was complete".to_owned())));
    }
    let (json, table) = (terminal::json(&study), study.table());
    let content = |output: &Output| match sheets.iter().find(|sheet| sheet.0 == output.path) {
        Some((_, _, csv)) => Ok(csv(&study)),
        None => study.content(output.extension),
    };
    let delivered = Delivery::new(terminal, &|| &json).send(
        &outputs,
        |output| Ok(content(output)?.into_bytes().into()),
        || Ok(()),
        caller.reads_output().then_some(if common.json { &json } else { &table }),
    );
    caller.keep(Product::Study(study.into()));
    terminal.first_of(failure.map_or(Ok(()), Err), delivered)
}

/// In whole seconds, or from ten minutes on in whole minutes.
fn rounded(time: Duration) -> humantime::FormattedDuration {
    let seconds = time.as_secs_f64().ceil() as u64;
    humantime::format_duration(Duration::from_secs(
        seconds - if seconds < 600 { 0 } else { seconds % 60 },
    ))
}
