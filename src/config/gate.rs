//! Gates: the sizes and classes of instance that a part of a team is meant for.

use std::fmt;

use ateam_agents::{Problem, Size};

/// The instances that an agent or a capacity is meant for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Gate {
    pub if_at_least: Option<Size>,
    pub if_below: Option<Size>,
    /// An instance must be in all of these classes, and in none of those.
    pub if_is: Vec<&'static str>,
    pub unless_is: Vec<&'static str>,
}

impl Gate {
    pub fn admits(&self, Profile { size, classes }: &Profile) -> bool {
        self.if_at_least.is_none_or(|least| reaches(*size, least))
            && self.if_below.is_none_or(|limit| !reaches(*size, limit))
            && self.if_is.iter().all(|class| classes.contains(class))
            && self.unless_is.iter().all(|class| !classes.contains(class))
    }

    /// Those of its keys in a team file that are set.
    pub fn keys(&self) -> impl Iterator<Item = &'static str> {
        let keys = [
            self.if_at_least.and(Some("if_at_least")),
            self.if_below.and(Some("if_below")),
            self.if_is.first().and(Some("if_is")),
            self.unless_is.first().and(Some("unless_is")),
        ];
        keys.into_iter().flatten()
    }
}

/// Such as "only from 3000 operations, below 300 jobs".
impl fmt::Display for Gate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = |size: Size, joint: &str| {
            let counts =
                [(size.jobs, "jobs"), (size.machines, "machines"), (size.operations, "operations")];
            let named = counts
                .iter()
                .filter(|count| count.0 > 0)
                .map(|(count, what)| format!("{count} {what}"));
            Some(named.collect::<Vec<_>>().join(joint))
                .filter(|text| !text.is_empty())
                .unwrap_or("0 jobs".to_owned())
        };
        let conditions = [
            self.if_at_least.map(|least| format!("from {}", size(least, " and "))),
            self.if_below.map(|limit| format!("below {}", size(limit, " or "))),
            self.if_is.first().map(|_| format!("if {}", self.if_is.join(" and "))),
            self.unless_is.first().map(|_| format!("if not {}", self.unless_is.join(" or "))),
        ];
        write!(
            formatter,
            "only {}",
            conditions.into_iter().flatten().collect::<Vec<_>>().join(", ")
        )
    }
}

/// What a team file can ask about an instance.
pub(crate) struct Profile {
    size: Size,
    classes: Vec<&'static str>,
}

impl Profile {
    pub fn of(problem: &impl Problem) -> Self {
        Self { size: problem.size(), classes: problem.classes() }
    }
}

fn reaches(size: Size, least: Size) -> bool {
    size.jobs >= least.jobs
        && size.machines >= least.machines
        && size.operations >= least.operations
}
