//! How a running team takes changes, on ta80 with two busy threads.
//!
//! Run it with `cargo bench --bench live`, on an otherwise idle machine.

use std::error::Error;
use std::time::{Duration, Instant};

use ateam::agents::jobshop::JobShop;
use ateam::{Change, Handle, Options, Status, Team};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn cpu_seconds(status: &Status, prefix: &str) -> f64 {
    let agents = status.agents.iter().filter(|agent| agent.credit.name.starts_with(prefix));
    agents.map(|agent| agent.credit.cpu_seconds).sum()
}

/// Milliseconds from asking for a change until it shows.
fn latency(handle: &Handle, change: Change, shows: impl Fn(&Status) -> bool) -> Result<f64> {
    let started = Instant::now();
    handle.apply(&[change])?;
    while !shows(&handle.status()) {
        std::thread::sleep(Duration::from_micros(200));
    }
    Ok(started.elapsed().as_secs_f64() * 1e3)
}

fn resident_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmRSS"))?;
    Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? / 1024.0)
}

fn main() -> Result<()> {
    let mut options = Options::default();
    (options.threads, options.controllable) = (Some(2), true);
    let shop = JobShop::taillard(100, 20, 682761130, 262763021)?;
    let run = Team::<JobShop>::built_in("jobshop-thesis")?.start(shop, options)?;
    let handle = run.handle();
    std::thread::sleep(Duration::from_secs(1));

    let tasks = handle.status().tasks;
    let mut slowest = 0.0f64;
    for round in 1..=500 {
        let name = format!("new-{round}");
        let add =
            Change::add_agent(&name).with("kind", ["annealing", "mtpr", "genetic"][round % 3]);
        slowest = slowest.max(latency(&handle, add, |status| cpu_seconds(status, &name) > 0.0)?);
        slowest = slowest
            .max(latency(&handle, Change::remove_agent(&name), |status| status.tasks == tasks)?);
        if round % 250 == 50 || round == 500 {
            println!(
                "after {} changes: {:.1} MB resident",
                2 * round,
                resident_megabytes().unwrap_or(f64::NAN)
            );
        }
    }
    println!("slowest change: {slowest:.1} ms until the agent has worked, or its task has ended");

    let builder = |name, share| {
        Change::add_agent(name).with("kind", "mtpr").with("writes", "complete").with("share", share)
    };
    handle.apply(&[builder("light", 1), builder("heavy", 3)])?;
    std::thread::sleep(Duration::from_secs(3));
    let status = handle.status();
    println!(
        "shares of 1 : 3 gave 1 : {:.2}",
        cpu_seconds(&status, "heavy") / cpu_seconds(&status, "light")
    );
    Ok(())
}
