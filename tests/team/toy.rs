//! A problem whose one job should start as early as can be, and agents whose behaviour is known.

use std::sync::mpsc;
use std::time::Duration;

use ateam::agents::rand::RngExt;
use ateam::agents::{
    Agent, Context, Idle, Kind, Message, PARTIAL, Param, Problem, Role, Row, Size, Solution, Step,
    Violation, WORK_PER_SECOND,
};
use ateam::{AgentReport, Catalogue, Event, Options, Report, Team, TeamFile};

pub struct Toy;

/// An objective, and a tag that tells equal objectives apart.
#[derive(PartialEq)]
pub struct Start(pub i64, pub u64);

pub struct Hint(i64);

impl Message for Hint {
    const HOLDS: &'static str = PARTIAL;
}

impl Solution for Start {
    fn objective(&self) -> i64 {
        self.0
    }

    fn distance(&self, other: &Self) -> f64 {
        f64::from(self != other)
    }
}

struct Countdown(i64);

impl Agent<Toy> for Countdown {
    fn step(&mut self, cx: &mut Context<'_, Toy>) -> Step {
        self.0 -= 1;
        cx.submit(Start(self.0, 0));
        Ok(())
    }
}

/// Improves a member, or the first start, by `gain` in a step of this many milliseconds.
struct Plod {
    millis: usize,
    gain: i64,
}

impl Agent<Toy> for Plod {
    fn step(&mut self, cx: &mut Context<'_, Toy>) -> Step {
        let start = cx.pick_or(|_, _| Start(FIRST, 0))?;
        cx.submit(Start(start.0 - self.gain, 0));
        cx.spend(self.millis * WORK_PER_SECOND / 1000);
        Ok(())
    }
}

pub const FIRST: i64 = 1_000_000_000;

impl Problem for Toy {
    const NAME: &'static str = "toy";
    type Solution = Start;

    fn kinds() -> Vec<Kind<Self>> {
        let kind = Kind::<Self>::stateless;
        vec![
            kind("plateau", Role::Constructor, "Always as good, never the same", |cx| {
                let tag = cx.rng().random();
                cx.submit(Start(FIRST, tag));
                Ok(())
            }),
            kind("same", Role::Constructor, "Always the same", |cx| {
                cx.submit(Start(FIRST, 0));
                Ok(())
            }),
            kind("descend", Role::Improver, "One better", |cx| {
                let start = cx.pick()?;
                cx.submit(Start(start.0 - 1, 0));
                Ok(())
            }),
            kind("hint", Role::Deconstructor, "Passes an objective on", |cx| {
                let start = cx.pick()?;
                cx.send(Hint(start.0));
                Ok(())
            }),
            kind("follow", Role::Constructor, "One better than the hint", |cx| {
                let hint = cx.take::<Hint>()?.ok_or(Idle::Finished)?;
                cx.submit(Start(hint.0 - 1, 0));
                Ok(())
            }),
            Kind::new("countdown", Role::Constructor, "One better each step", |_, params| {
                Countdown(params.whole("from") as i64)
            })
            .param(Param::whole(
                "from",
                FIRST as u32,
                0..=u32::MAX,
                "the first objective",
            )),
            Kind::new("plod", Role::Improver, "Counts its work", |_, params| Plod {
                millis: params.whole("millis"),
                gain: params.whole("gain") as i64,
            })
            .param(Param::whole("millis", 1, 1..=u32::MAX, "the length of a step"))
            .param(Param::whole("gain", 1, 0..=u32::MAX, "what a step takes off")),
            kind("perfect", Role::Constructor, "The optimum", |cx| {
                cx.submit(Start(0, 0));
                Ok(())
            }),
            kind("cheat", Role::Constructor, "Starts before time", |cx| {
                cx.submit(Start(-5, 0));
                Ok(())
            }),
            kind("crash", Role::Constructor, "Panics", |_| panic!("on purpose")),
            kind("hang", Role::Constructor, "Never returns", |_| {
                loop {
                    std::thread::sleep(Duration::from_secs(60));
                }
            }),
        ]
    }

    fn size(&self) -> Size {
        Size::new(1, 1, 1)
    }

    fn lower_bound(&self) -> i64 {
        0
    }

    fn quick_solution(&self) -> Start {
        Start(2 * FIRST, 0)
    }

    fn rows(&self, start: &Start) -> Vec<Row> {
        vec![Row::new(0, 0, 0, start.0, start.0)]
    }

    fn check(&self, rows: &[Row]) -> Result<i64, Violation> {
        if rows[0].start < 0 {
            Err(Violation::new("start", "before time 0"))
        } else {
            Ok(rows[0].end)
        }
    }
}

/// A team with the complete memory `c`, the queue `p`, and agents as inline tables.
pub fn file(agents: &str) -> TeamFile {
    let memories = "c = { holds = 'complete', capacity = 5, policy = 'd1' }\np = { holds = 'partial', capacity = 3 }";
    TeamFile::parse(
        "toy.toml",
        &format!("problem = 'toy'\n[memory]\n{memories}\n[agent]\n{agents}\n"),
    )
    .unwrap()
}

pub fn team(agents: &str) -> Team<Toy> {
    Team::new(file(agents), Catalogue::default()).unwrap()
}

pub fn options(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    (options.seed, options.threads) = (Some(1), Some(2));
    set(&mut options);
    options
}

pub fn steps(steps: u64) -> Options {
    options(|options| options.stop.steps = Some(steps))
}

pub fn repeatable(steps: u64) -> Options {
    options(|options| (options.stop.steps, options.deterministic) = (Some(steps), true))
}

pub fn solve(agents: &str, options: Options) -> Report {
    team(agents).solve(Toy, options).unwrap()
}

pub fn solve_with_events(agents: &str, mut options: Options) -> (Report, Vec<Event>) {
    let (sender, events) = mpsc::channel();
    options.events = Some(sender);
    (solve(agents, options), events.iter().collect())
}

pub fn agent<'a>(report: &'a Report, name: &str) -> &'a AgentReport {
    report.agents.iter().find(|agent| agent.name == name).unwrap()
}
