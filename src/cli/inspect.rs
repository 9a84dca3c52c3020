//! `ateam inspect` and `ateam template`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::Failure;
use super::input::{InstanceArgs, spare};
use super::terminal::{Terminal, json, print, save};
use crate::output::{outline, xlsx};
use crate::record::error::printable;
use crate::record::{FORMAT, clock, json_layout};
use crate::store::Output;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The instance's file or folder
    instance: PathBuf,
    #[command(flatten)]
    reading: InstanceArgs,
    /// Print JSON, with the whole instance as a shop
    #[arg(long)]
    json: bool,
}

pub(super) fn inspect(args: &Args) -> Result<(), Failure> {
    spare([&args.instance])?;
    let instance = args.reading.read(&args.instance)?;
    let (legend, size, plant) =
        (&instance.legend, instance.problem.size(), instance.problem.plant());
    if !args.json {
        let lines = instance.account().map(|(_, line)| printable(&line) + "\n");
        return print(
            &(lines.collect::<String>()
                + &plant.map(|plant| outline::text(&plant, legend)).unwrap_or_default()),
        );
    }
    let shop = plant.map(|plant| {
        serde_json::from_str::<serde_json::Value>(&json_layout::shop::write_as(&plant, legend))
    });
    print(&json(&json!({
        "format": FORMAT,
        "problem": instance.known.name,
        "instance": instance.name,
        "layout": instance.layout,
        "jobs": size.jobs,
        "machines": size.machines,
        "operations": size.operations,
        "plan_start": legend.start.map(clock::iso),
        "time_unit": legend.time_unit.map(|unit| unit.symbol()),
        "read": instance.reading,
        "notes": instance.remarks(),
        "shop": shop.and_then(Result::ok),
    })))
}

pub(super) fn template(path: &Path, terminal: &Terminal) -> Result<(), Failure> {
    let name = path.display();
    if path.exists() {
        return Err(Failure::Usage(format!(
            "{name} is there already: name another file, or remove it"
        )));
    }
    let output = Output::prepare(path, &["xlsx"])?;
    save(&output, xlsx::template().map_err(|cause| Failure::Other(cause.to_string()))?)?;
    terminal.note(&format!(
        "wrote {name}; put your plant in it, then run `ateam solve {name} -o plan.xlsx`"
    ));
    Ok(())
}
