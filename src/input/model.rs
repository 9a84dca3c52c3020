//! What a reader gives back.

use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::shop::Shop;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;

use super::Result;
use crate::InputError;
use crate::record::Legend;

macro_rules! models {
    ($($problem:ident),*) => {
        /// An instance of any problem.
        #[expect(clippy::large_enum_variant, reason = "there is one for each file")]
        pub(crate) enum Model { $($problem($problem)),* }

        $(impl From<$problem> for Model {
            fn from(problem: $problem) -> Self { Self::$problem(problem) }
        })*
    };
}

models!(JobShop, Unrelated, Setups, Resources, Tardiness, Shop);

/// An instance, and what there is to say of its file.
pub(crate) struct Found<P = Model> {
    pub problem: P,
    pub legend: Legend,
    /// The layout, in words.
    pub layout: &'static str,
    /// The instance's name, if it is one of several in the file.
    pub name: Option<String>,
    /// What was assumed or left out.
    pub notes: Vec<String>,
}

impl<P: Into<Model>> Found<P> {
    pub(super) fn in_layout(self, layout: &'static str) -> Found {
        Found {
            problem: self.problem.into(),
            legend: self.legend,
            layout,
            name: self.name,
            notes: self.notes,
        }
    }

    /// For a caller that has no place for a unit.
    pub(super) fn whole(self, origin: &str) -> Result<P> {
        if !self.legend.unit.is_whole() {
            return Err(InputError::new(
                origin,
                None,
                "the file has decimals: use a unit that makes every number whole",
            ));
        }
        Ok(self.problem)
    }
}
