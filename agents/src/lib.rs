//! What an `ateam` team computes: scheduling problems, and the agents that work on them.
//!
//! Nothing here touches a thread, a file or a clock. An [`Agent`] does one short step at a time
//! against a [`Context`]; the `ateam` runtime, or a [`Workbench`], decides when.
//!
//! ```
//! use ateam_agents::jobshop::JobShop;
//! use ateam_agents::{Problem, Solution, Workbench};
//!
//! let shop = JobShop::taillard(6, 4, 1, 2)?;
//! let kinds = JobShop::kinds();
//! let tabu = kinds.iter().find(|kind| kind.info().name == "tabu").unwrap();
//! let mut agent = tabu.build(&shop, &Default::default());
//!
//! let mut bench = Workbench::new(&shop, 7);
//! while bench.submitted.is_empty() {
//!     bench.step(&mut *agent)?;
//! }
//! let schedule = &bench.submitted[0];
//! assert_eq!(shop.check(&shop.rows(schedule))?, schedule.objective());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agent;
mod context;
mod ids;
pub mod jobshop;
mod kernels;
mod kind;
mod param;
mod problem;
pub mod resources;
pub mod setups;
pub mod shop;
pub mod tardiness;
pub mod unrelated;
mod view;
mod workbench;

pub use agent::{Agent, Idle, Step, WORK_PER_SECOND};
pub use context::{AnyMessage, COMPLETE, Context, Host, Message, PARTIAL, Pair};
pub use ids::{JobId, MachineId};
pub use kernels::parallel;
pub use kernels::vector::check_vector_setting;
pub use kind::{Kind, KindInfo, Role};
pub use param::{Param, Params};
pub use problem::{
    InvalidInstance, MAX_TOTAL, Objective, Problem, Row, Size, Solution, Time, Violation,
};
pub use rand;
pub use view::{Member, MemoryView};
pub use workbench::Workbench;

/// The generator that agents and policies draw from. A seed gives the same stream on any platform.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;
