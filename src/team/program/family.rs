//! All the processes of one program, and their processor time.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

/// The looks after which all processes are searched for new members of the group.
const LOOKS_PER_SEARCH: u32 = 5;

/// A process with its descendants and its group, as Linux shows them. Elsewhere it sees nothing.
pub(super) struct Family {
    leader: u32,
    /// One whose parent has ended stays in the family.
    members: HashMap<u32, Stat>,
    /// The other processes that there were at the last search.
    strangers: HashSet<u32>,
    looks: u32,
    /// The members' total at the last look and at the one before.
    ticks: [u64; 2],
}

impl Family {
    pub fn of(leader: u32) -> Self {
        let members = Stat::of(leader).map(|stat| (leader, stat)).into_iter().collect();
        Self { leader, members, strangers: HashSet::new(), looks: 0, ticks: [0; 2] }
    }

    /// Finds new members, and gives the processor time of all since the last look.
    pub fn look(&mut self) -> Duration {
        self.looks = self.looks.wrapping_add(1);
        if self.looks.is_multiple_of(LOOKS_PER_SEARCH) {
            self.search_group();
        }
        let known = std::mem::take(&mut self.members);
        let mut waiting: Vec<_> = known.iter().map(|(&pid, old)| (pid, Some(old.start))).collect();
        // Parents first: a child that is reaped meanwhile is then missed, and not counted twice.
        waiting.sort_by_key(|&(pid, start)| std::cmp::Reverse((start, pid)));
        while let Some((pid, start)) = waiting.pop() {
            if let Some(stat) = Stat::of(pid).filter(|now| start.is_none_or(|old| old == now.start))
            {
                self.members.insert(pid, stat);
                let is_new =
                    |pid: &u32| !known.contains_key(pid) && !self.members.contains_key(pid);
                waiting.extend(children(pid).into_iter().filter(is_new).map(|pid| (pid, None)));
            }
        }
        // A total that stays down has lost an orphan, whose time nobody inherits.
        let total = self.members.values().map(|stat| stat.ticks).sum::<u64>();
        let new = total.saturating_sub(self.ticks[0].max(self.ticks[1]));
        self.ticks = [total, self.ticks[0]];
        // `/proc` counts in hundredths of a second.
        Duration::from_millis(10 * new)
    }

    /// Finds those whose parent ended before they were seen, as a shell's background jobs do.
    fn search_group(&mut self) {
        let all = std::fs::read_dir("/proc").into_iter().flatten().flatten();
        let known = std::mem::take(&mut self.strangers);
        for pid in all.filter_map(|entry| entry.file_name().to_str()?.parse().ok()) {
            let stat = (!known.contains(&pid)).then(|| Stat::of(pid)).flatten();
            match stat.filter(|stat| stat.group == self.leader) {
                Some(stat) => _ = self.members.insert(pid, stat),
                None => _ = self.strangers.insert(pid),
            }
        }
    }

    /// The leader, and the members that a signal to its group would miss.
    pub fn targets(&self) -> Vec<u32> {
        let strays = self.members.iter().filter(|(_, stat)| stat.group != self.leader);
        strays.map(|(&pid, _)| pid).chain([self.leader]).collect()
    }
}

#[derive(Clone, Copy)]
struct Stat {
    /// It tells the process from a later one of the same number.
    start: u64,
    group: u32,
    /// Its processor time, with that of the children that it has reaped.
    ticks: u64,
}

impl Stat {
    fn of(pid: u32) -> Option<Self> {
        let text = std::fs::read(format!("/proc/{pid}/stat")).ok()?;
        let text = String::from_utf8_lossy(&text);
        let fields: Vec<&str> = text.rsplit_once(')')?.1.split_whitespace().collect();
        // Numbered as in proc(5), where the name is the second.
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        let ticks = (14..=17).map(field).sum::<Option<u64>>()?;
        Some(Self { start: field(22)?, group: field(5)?.try_into().ok()?, ticks })
    }
}

fn children(pid: u32) -> Vec<u32> {
    let threads = std::fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    let lists =
        threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("children")).ok());
    lists
        .collect::<Vec<_>>()
        .join(" ")
        .split_whitespace()
        .filter_map(|pid| pid.parse().ok())
        .collect()
}
