//! What an agent does with the members of its complete memories: it lists, destroys and carries them.

use std::sync::Arc;

use ateam_agents::{Member, MemoryView};

use super::Port;
use crate::memory::{AnySolution, CompleteMemory, Entry, Listed, Listing, SolutionId};

impl Port {
    /// Looks at the complete inputs anew. `None` while they have nothing to read.
    pub fn list(&mut self) -> Option<Vec<MemoryView>> {
        self.listing = Listing::of(&self.inputs.complete)?;
        let view = |(index, Listed { memory, entries }): (usize, &Listed)| {
            let member = |entry: &Entry| (entry.origin.solution.0, entry.solution.objective());
            let has_outlet = self.outlets(memory).next().is_some();
            MemoryView::new(index, memory.gauge.capacity(), entries.iter().map(member), has_outlet)
        };
        Some(self.listing.0.iter().enumerate().map(view).collect())
    }

    /// Takes a listed member as the agent's input.
    pub fn read(&mut self, memory: usize, number: u64) -> Option<Arc<dyn AnySolution>> {
        let entry = self.listing.find(memory, number)?.clone();
        self.start_from(&entry);
        Some(entry.solution)
    }

    /// Destroys a member when the step ends. False if that would fail now.
    pub fn destroy(&mut self, member: Member, reason: &'static str) -> bool {
        let (memory, number) = (self.inputs.complete.get(member.memory), SolutionId(member.number));
        let can = memory.is_some_and(|memory| memory.can_destroy(number));
        if can {
            self.defer(move |port| _ = port.destroy_now(member.memory, number, reason));
        }
        can
    }

    /// False if the member is gone already, or is its memory's best.
    pub fn destroy_now(&self, memory: usize, number: SolutionId, reason: &str) -> bool {
        let is_done = self.inputs.complete[memory].destroy(number, &self.account.name, reason);
        self.account.iterations.add(is_done.into());
        is_done
    }

    /// Offers a listed member to the other memories when the step ends. It stays its maker's.
    pub fn carry(&mut self, member: Member) {
        let Some(entry) = self.listing.find(member.memory, member.number).cloned() else { return };
        self.defer(move |port| {
            let (shared, account) = (&port.shared, &port.account);
            let (maker, progress) = (shared.roster.maker(&entry.lineage), shared.budget.progress());
            let outlets = port.outlets(&port.inputs.complete[member.memory]);
            let takers = outlets.filter(|to| to.receive(&entry, &maker, &account.name, progress));
            account.accepted.add((takers.count() > 0).into());
            account.written.add(1);
        });
    }

    fn outlets(&self, from: &Arc<CompleteMemory>) -> impl Iterator<Item = &Arc<CompleteMemory>> {
        self.outputs.complete.iter().filter(move |memory| !Arc::ptr_eq(memory, from))
    }

    /// The complete input that has been offered the most new solutions since it was last given here, if
    /// those are at least `count`. The others wake the agent when they get that far.
    pub fn await_offers(&mut self, count: usize) -> Option<usize> {
        self.seen_offers.resize(self.inputs.complete.len(), 0);
        let inputs = self.inputs.complete.iter().zip(&self.seen_offers);
        let news = inputs.map(|(memory, &seen)| {
            let new = memory.new_offers(seen.saturating_add(count)) - seen;
            if memory.gauge.readable() > 0 { new } else { 0 }
        });
        let (index, new) = news.enumerate().max_by_key(|one| one.1).filter(|one| one.1 >= count)?;
        self.seen_offers[index] += new;
        Some(index)
    }
}
