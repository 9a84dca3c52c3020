//! A plant as its file describes it, in the file's own numbers. Every reader fills one, and none
//! decides which problem it is.

use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Weights;
use ateam_agents::shop::{self, Key, Moment, Shared};

use super::objective::Terms;
use super::place::Place;
use super::{Result, limits};
use crate::InputError;
use crate::record::Legend;
use crate::record::changeovers::Tables;
use crate::record::decimal::{Decimal, Scaled};

pub(super) struct Description<'a> {
    pub header: Place<'a>,
    /// The problem that the file says it holds, by a key or by a layout made for one.
    pub stated: Option<&'static str>,
    pub machines: usize,
    pub workers: usize,
    pub jobs: Vec<Job<'a>>,
    /// Job by job.
    pub operations: Vec<On>,
    /// Those of each operation in turn.
    pub times: Scaled,
    /// By operation, up to the last that has any.
    pub rules: Vec<Rules>,
    /// For each machine and then each worker, or empty.
    pub closed: Vec<Shared<[Decimal; 2]>>,
    /// Where the closed periods stop although the shifts go on.
    pub horizon: Option<Decimal>,
    pub changeovers: Changeovers,
    pub spare: Spare,
    pub links: Vec<Link<'a>>,
    pub objective: Option<Terms>,
    /// The names.
    pub legend: Legend,
    /// What was assumed or left out.
    pub notes: Vec<String>,
}

pub(super) struct Job<'a> {
    pub place: Place<'a>,
    /// How many it has.
    pub operations: usize,
    pub release: Decimal,
    pub due: Option<Decimal>,
    pub weight: Decimal,
    pub after: Vec<usize>,
    pub keys: Keys<shop::Job>,
}

/// The rules that a job or an operation is given by [`Key`]s, with their numbers.
pub(super) type Keys<T> = Vec<(&'static Key<T>, Decimal)>;

pub(super) struct Link<'a> {
    pub place: Place<'a>,
    pub moments: [Moment; 2],
    pub min: Decimal,
    pub max: Option<Decimal>,
}

/// Where an operation can run, and so how many times it has.
#[derive(Clone)]
pub(super) enum On {
    Machine(usize),
    /// Any machine, in one time.
    Any,
    /// Any machine, with a time for each.
    Each,
    /// Machines, each with the workers of whom it needs one, if any, and with a time.
    Listed(Box<[(usize, Shared<usize>)]>),
}

impl On {
    pub fn of(options: Vec<(usize, Shared<usize>)>) -> Self {
        match &options[..] {
            [(machine, workers)] if workers.is_empty() => Self::Machine(*machine),
            _ => Self::Listed(options.into()),
        }
    }

    /// Splits its own times off those of the operations from this one on.
    pub fn take_times<'t>(&self, rest: &mut &'t [i64], machines: usize) -> &'t [i64] {
        let count = match self {
            Self::Machine(_) | Self::Any => 1,
            Self::Each => machines,
            Self::Listed(options) => options.len(),
        };
        rest.split_off(..count).expect("a reader gives each option a time")
    }
}

/// An operation's further rules, as in a shop. The default is none.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Rules {
    /// `None` is a family of the job's own, with the job's number.
    pub family: Option<usize>,
    pub after: Option<Vec<usize>>,
    pub lag: Decimal,
    pub release: Decimal,
    pub is_unbroken: bool,
    pub start: Option<Decimal>,
    pub keys: Keys<shop::Operation>,
}

pub(super) enum Changeovers {
    Listed(Tables),
    /// By machine, previous job and next job. The diagonal is the setup before a machine's first job.
    Matrices(Scaled),
    /// Likewise, each the least and the greatest.
    Ranges {
        setups: [Scaled; 2],
        resources: [Scaled; 2],
        weights: Weights,
    },
}

/// What the tables say of changeovers beyond those that today's orders can need. A machine may still be
/// set up for an order that has gone.
#[derive(Default)]
pub(super) struct Spare {
    /// All families that the tables know, ordered or not.
    pub families: Vec<String>,
    /// Those that can occur on none of their machines: those, the families before and after, and the time.
    pub changeovers: Vec<(Shared<usize>, [String; 2], Decimal)>,
    /// The names that only a changeover has, each with its refusal. An old plan can vouch for one.
    pub unknown: Vec<(String, InputError)>,
}

impl<'a> Description<'a> {
    pub fn new(header: Place<'a>, stated: Option<&'static str>) -> Self {
        Self {
            header,
            stated,
            machines: 0,
            workers: 0,
            jobs: Vec::new(),
            operations: Vec::new(),
            times: Scaled::default(),
            rules: Vec::new(),
            closed: Vec::new(),
            horizon: None,
            changeovers: Changeovers::Listed(Tables::default()),
            spare: Spare::default(),
            links: Vec::new(),
            objective: None,
            legend: Legend::default(),
            notes: Vec::new(),
        }
    }

    /// A fault of the file as a whole.
    pub fn error(&self, message: impl Into<String>) -> InputError {
        InputError::new(self.header.origin, None, message)
    }

    pub fn add_job(&mut self, place: Place<'a>) -> &mut Job<'a> {
        let (release, weight) = (Decimal::ZERO, Decimal::ONE);
        self.jobs.push_mut(Job {
            place,
            operations: 0,
            release,
            due: None,
            weight,
            after: Vec::new(),
            keys: Vec::new(),
        })
    }

    /// Adds to the last job. Its times are added apart.
    pub fn add_operation(&mut self, on: On) {
        self.jobs.last_mut().into_iter().for_each(|job| job.operations += 1);
        self.operations.push(on);
    }

    /// Gives them to the last operation.
    pub fn add_rules(&mut self, rules: Rules) {
        if rules != Rules::default() {
            self.rules.resize(self.operations.len() - 1, Rules::default());
            self.rules.push(rules);
        }
    }

    /// Adds a job of one operation.
    pub fn add_single(&mut self, place: Place<'a>, on: On) -> &mut Job<'a> {
        self.operations.push(on);
        let job = self.add_job(place);
        job.operations = 1;
        job
    }

    /// Adds a job that visits these machines in turn.
    pub fn add_route(&mut self, place: Place<'a>, machines: Vec<usize>) {
        self.add_job(place).operations = machines.len();
        self.operations.extend(machines.into_iter().map(On::Machine));
    }

    /// Settles whether the operations count machines from 0 or from 1. `count` is the file's.
    pub fn number_machines(&mut self, count: Option<usize>) {
        let (mut least, mut last) = (usize::MAX, 0);
        self.each_machine(|machine| (least, last) = (least.min(*machine), last.max(*machine)));
        let is_from_1 = self.legend.machines.is_empty()
            && (1..=last).contains(&least)
            && count.is_none_or(|count| count == last);
        self.machines = count.unwrap_or((last - usize::from(is_from_1)).saturating_add(1));
        if is_from_1 {
            self.count_from_1();
        }
    }

    /// The file's machine 1 is the instance's machine 0.
    pub fn count_from_1(&mut self) {
        self.each_machine(|machine| *machine -= 1);
        self.notes.push(
            "the file counts machines from 1; results count from 0, and keep its numbers as names"
                .to_owned(),
        );
        let numbers = 1..=self.machines.min(JobShop::MAX_MACHINES);
        self.legend.machines = numbers.map(|number| number.to_string()).collect();
    }

    fn each_machine(&mut self, mut visit: impl FnMut(&mut usize)) {
        for on in &mut self.operations {
            match on {
                On::Machine(machine) => visit(machine),
                On::Listed(options) => options.iter_mut().for_each(|option| visit(&mut option.0)),
                On::Any | On::Each => {}
            }
        }
    }

    /// Each operation with its times.
    pub fn timed(&self) -> impl Iterator<Item = (&On, &[i64])> {
        let mut rest = &self.times.values[..];
        self.operations.iter().map(move |on| (on, on.take_times(&mut rest, self.machines)))
    }

    /// Refuses more options than can be built, once those on any machine are spelt out.
    pub fn within_limit(&self) -> Result<()> {
        let open = self.operations.iter().filter(|on| matches!(on, On::Any | On::Each)).count();
        self.header.blame(limits::entries(&[open, self.machines])).map(drop)
    }
}
