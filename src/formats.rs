//! The native layouts of instances, with whole numbers. [`Instance`](crate::Instance) reads every other.

#[doc(hidden)]
pub use crate::input::probe;

/// The standard job shop layout: `jobs machines`, then a line of (machine, time) pairs for each job.
pub mod jobshop {
    pub use crate::input::native::jobshop as parse;
    pub use crate::input::native::write::jobshop as write;
}

/// The layouts of the parallel-machine problems: `jobs machines 1`, `machines`, a line of
/// (machine, time) pairs for each job, and then any sections of matrices.
pub mod parallel {
    pub use crate::input::native::write::{
        resources as write_resources, setups as write_setups, unrelated as write_unrelated,
    };
    pub use crate::input::native::{
        resources as parse_resources, setups as parse_setups, unrelated as parse_unrelated,
    };
}

/// The layout of weighted tardiness: `jobs machines` (or `jobs`), then a line each of times, weights and due dates.
pub mod tardiness {
    pub use crate::input::native::tardiness as parse;
    pub use crate::input::native::write::tardiness as write;
}
