//! What a table's column can mean.

use super::decode::words::plain;
use crate::record::error::suggest;

macro_rules! roles {
    ($($(#[$doc:meta])* $role:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Role { $($(#[$doc])* $role),* }

        impl Role {
            pub(super) const ALL: &[Self] = &[$(Self::$role),*];

            /// As `--columns` has it.
            pub(super) fn name(self) -> &'static str {
                match self { $(Self::$role => $name),* }
            }
        }
    };
}

roles! {
    Job "job",
    Product "product",
    /// A row's number, by which predecessors may name it.
    Id "id",
    /// An operation's place in its job.
    Step "step",
    /// An operation's name or number. Without a step, it is that too.
    Operation "operation",
    Machine "machine",
    /// Machines of which any will do.
    Group "work_center",
    Duration "duration",
    /// A duration that is multiplied by the quantity.
    PerPiece "per_piece",
    Quantity "quantity",
    Setup "setup",
    Release "release",
    Due "due",
    Weight "weight",
    After "predecessors",
    /// Before or after the operation, which only its cells can show.
    Wait "wait",
    WaitBefore "wait_before",
    WaitAfter "wait_after",
    Worker "worker",
    Unit "unit",
    Family "family",
    Pausable "pausable",
    Fixed "fixed_start",
    Start "start",
    End "end",
    From "from",
    To "to",
    Days "days",
    SetupMin "setup_min",
    SetupMax "setup_max",
    ResourcesMin "resources_min",
    ResourcesMax "resources_max",
    Resources "resources",
}

impl Role {
    /// Whether its cells name something, and so are no rule in themselves.
    pub(super) fn is_label(self) -> bool {
        use Role::*;
        matches!(self, Job | Product | Id | Step | Operation | Machine | Group | Family)
    }
}

/// Reads `ROLE=HEADING`.
pub(crate) fn parse_column(text: &str) -> Result<(Role, String), String> {
    let (name, heading) =
        text.split_once('=').ok_or("write it as ROLE=HEADING, such as job=Order")?;
    let word = if plain(name) == "order" { "step".to_owned() } else { plain(name) };
    let role = Role::ALL.iter().find(|role| plain(role.name()) == word).ok_or_else(|| {
        format!(
            "unknown role `{name}`; {}",
            suggest(name, Role::ALL.iter().map(|role| role.name()))
        )
    })?;
    Ok((*role, heading.to_owned()))
}
