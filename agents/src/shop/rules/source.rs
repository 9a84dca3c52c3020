//! The user's rule behind a constraint, for a message that must name it.

use crate::shop::{OpId, Shop};
use crate::{JobId, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::shop) enum Subject {
    Job(JobId),
    Operation(OpId),
    Pair(OpId, OpId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::shop) struct Source {
    pub subject: Subject,
    /// What the rule says of its subject, with `{}` for the time. A point in time follows `at`.
    pub says: &'static str,
    pub time: Time,
}

impl Source {
    /// `number` gives the number by which a job is known.
    pub fn text(&self, shop: &Shop, number: impl Fn(usize) -> usize) -> String {
        let job = |job: JobId| format!("job {}", number(job.index()));
        let name = |op| format!("{} operation {}", job(shop.op(op).job), shop.op(op).position);
        let subject = match self.subject {
            Subject::Job(id) => job(id),
            Subject::Operation(op) => name(op),
            Subject::Pair(from, to) => format!("the link from {} to {}", name(from), name(to)),
        };
        format!("{subject} {}", self.says.replace("{}", &self.time.to_string()))
    }
}
