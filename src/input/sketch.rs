//! What every reader collects, and how it becomes an instance in one whole unit.

use ateam_agents::InvalidInstance;
use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::{Changeover, Resources, Weights};
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::{Job, Tardiness};
use ateam_agents::unrelated::Unrelated;

use super::source::Place;
use super::{Found, Result, limits};
use crate::record::decimal::{Decimal, Scaled};
use crate::record::{Legend, Unit};

/// The jobs and their times.
pub(super) struct Sketch<'a> {
    pub header: Place<'a>,
    /// Where each job is.
    pub jobs: Vec<Place<'a>>,
    /// Job by job: by operation in a job shop, and by machine otherwise.
    pub times: Scaled,
    pub legend: Legend,
    pub notes: Vec<String>,
}

impl<'a> Sketch<'a> {
    pub fn new(header: Place<'a>) -> Self {
        Self {
            header,
            jobs: Vec::new(),
            times: Scaled::default(),
            legend: Legend::default(),
            notes: Vec::new(),
        }
    }

    /// Turns one time for each job into the same time on every machine.
    pub fn spread(&mut self, machines: usize) -> Result<()> {
        self.header.blame(limits::entries(&[self.jobs.len(), machines]))?;
        self.times.values = self
            .times
            .values
            .iter()
            .flat_map(|&time| std::iter::repeat_n(time, machines))
            .collect();
        Ok(())
    }

    /// Notes that the file's machine 1 is the instance's machine 0.
    pub fn count_from_1(&mut self, machines: usize) {
        self.notes.push(
            "the file counts machines from 1; results count from 0, and keep its numbers as names"
                .to_owned(),
        );
        self.legend.machines =
            (1..=machines.min(JobShop::MAX_MACHINES)).map(|number| number.to_string()).collect();
    }

    /// `routes` has each job's machines, counted from 0 or 1.
    pub fn shop(
        mut self,
        routes: &[Vec<usize>],
        machines: Option<usize>,
    ) -> Result<Found<JobShop>> {
        let used = || routes.iter().flatten().copied();
        let last = used().max().unwrap_or(0);
        let first = usize::from(
            self.legend.machines.is_empty()
                && used().min() >= Some(1)
                && machines.is_none_or(|count| count == last),
        );
        let machines = machines.unwrap_or((last - first).saturating_add(1));
        if first == 1 {
            self.count_from_1(machines);
        }
        let mut times = self.times.values.iter().copied();
        let pairs = |route: &Vec<usize>| {
            route.iter().map(|machine| machine - first).zip(times.by_ref()).collect()
        };
        let made = JobShop::new(machines, &routes.iter().map(pairs).collect::<Vec<_>>());
        self.finish(made, 0)
    }

    pub fn unrelated(self) -> Result<Found<Unrelated>> {
        let made = Unrelated::new(&self.rows());
        self.finish(made, 0)
    }

    /// `setups` are by machine, previous job and next job.
    pub fn setups(mut self, setups: Scaled) -> Result<Found<Setups>> {
        let [setups] = self.narrow([setups])?;
        let made = Setups::new(&self.rows(), setups);
        self.finish(made, 0)
    }

    /// Both arrays are the least and the greatest, each in the order of [`setups`](Self::setups).
    pub fn resources(
        mut self,
        setups: [Scaled; 2],
        resources: [Scaled; 2],
        weights: Weights,
    ) -> Result<Found<Resources>> {
        let [short, long] = self.narrow(setups)?;
        if resources.iter().any(|amounts| amounts.places > 0) {
            return Err(self
                .header
                .error("an amount of resources has decimals: make them all whole"));
        }
        let [few, many] = resources.map(|amounts| self.fit(amounts));
        let (few, many) = (few?, many?);
        let changeover =
            |index: usize| Changeover::new([short[index], long[index]], [few[index], many[index]]);
        // The objective is in the unit of the times, so a resource's price must be too.
        let price = weights.resource.checked_mul(10u32.pow(self.times.places.into()));
        let price = price.ok_or_else(|| {
            self.header.error("the weight of a resource would overflow: use fewer decimals")
        })?;
        let made = Resources::new(
            &self.rows(),
            (0..short.len()).map(changeover).collect(),
            Weights::new(price, weights.time),
        );
        self.finish(made, 0)
    }

    /// The sketch has one time for each job.
    pub fn tardiness(
        mut self,
        machines: Option<usize>,
        weights: &Scaled,
        mut dues: Scaled,
    ) -> Result<Found<Tardiness>> {
        let machines = machines.ok_or_else(|| self.header.no_machines())?;
        self.header.blame(self.times.refine(dues.places).and(dues.refine(self.times.places)))?;
        let job =
            |job: usize| Job::new(self.times.values[job], weights.values[job], dues.values[job]);
        let made = Tardiness::new(machines, (0..self.jobs.len()).map(job).collect());
        self.finish(made, weights.places)
    }

    fn rows(&self) -> Vec<Vec<i64>> {
        let machines = self.times.values.len() / self.jobs.len().max(1);
        self.times.values.chunks(machines.max(1)).map(<[i64]>::to_vec).collect()
    }

    /// Brings setups and times to one unit.
    fn narrow<const N: usize>(&mut self, tables: [Scaled; N]) -> Result<[Vec<u32>; N]> {
        let places = tables.iter().map(|table| table.places).fold(self.times.places, u8::max);
        self.header.blame(self.times.refine(places))?;
        let mut narrow = [const { Vec::new() }; N];
        for (slot, mut table) in narrow.iter_mut().zip(tables) {
            self.header.blame(table.refine(places))?;
            *slot = self.fit(table)?;
        }
        Ok(narrow)
    }

    fn fit(&self, table: Scaled) -> Result<Vec<u32>> {
        let shown = |value| Decimal::new(value, table.places);
        let too_large = |value| {
            self.header.error(format!(
                "a setup has {}, which would overflow: the limit is {}",
                shown(value),
                shown(u32::MAX.into())
            ))
        };
        table
            .values
            .iter()
            .map(|&value| u32::try_from(value).map_err(|_| too_large(value)))
            .collect()
    }

    fn finish<P>(
        self,
        made: std::result::Result<P, InvalidInstance>,
        weight_places: u8,
    ) -> Result<Found<P>> {
        let problem = made.map_err(|fault| {
            fault.job.map_or(self.header, |job| self.jobs[job]).error(fault.message)
        })?;
        let time = self.times.places;
        let unit = Unit { time, objective: time + weight_places, ..Unit::default() };
        Ok(Found {
            problem,
            legend: Legend { unit, ..self.legend },
            layout: "",
            name: None,
            notes: self.notes,
        })
    }
}
