//! Kinds of agent: what a team file can name.

use std::sync::Arc;

use serde::Serialize;

use crate::{Agent, COMPLETE, Context, PARTIAL, Param, Params, Problem, Step};

/// An agent's place in the data flow, which decides the memories that it may be connected to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Role {
    /// A partial solution, or nothing, to a complete one.
    Constructor,
    /// Complete solutions to a partial one.
    Deconstructor,
    /// Two complete solutions to a third.
    Combiner,
    /// A complete solution to a better one.
    Improver,
    /// Raises the lower bound, and need write nothing.
    Bounder,
    /// A solution of a relaxation to the cuts that it breaks.
    Separator,
    /// The team's best to an equally good solution that users prefer. It works only once the search has
    /// stopped, and what it submits replaces the best unless that has a lower objective.
    Finisher,
    /// Removes members from the complete memories that it reads, and writes nothing.
    Destroyer,
    /// Carries members of the complete memories that it reads to those that it writes.
    Migrator,
}

impl Role {
    /// The role as the documentation spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Constructor => "constructor",
            Self::Deconstructor => "deconstructor",
            Self::Combiner => "combiner",
            Self::Improver => "improver",
            Self::Bounder => "bounder",
            Self::Separator => "separator",
            Self::Finisher => "finisher",
            Self::Destroyer => "destroyer",
            Self::Migrator => "migrator",
        }
    }
}

/// What a team file is validated against.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct KindInfo {
    /// The `kind` in a team file.
    #[serde(rename = "kind")]
    pub name: &'static str,
    /// Its place in the data flow.
    pub role: Role,
    /// What it does, in a line.
    pub about: &'static str,
    /// What the memories that it reads may hold.
    pub reads: Vec<&'static str>,
    /// Whether it must read a memory. The others can start from nothing.
    pub needs_input: bool,
    /// What the memories that it writes may hold.
    pub writes: Vec<&'static str>,
    /// Its parameters.
    pub params: Vec<Param>,
}

type Factory<P> = dyn Fn(&P, &Params) -> Box<dyn Agent<P>> + Send + Sync;

/// A kind of agent: its description, and how to make one.
pub struct Kind<P> {
    info: KindInfo,
    factory: Arc<Factory<P>>,
    has_work: fn(&P) -> bool,
}

impl<P: Problem> Kind<P> {
    /// A kind whose agents `make` builds from the instance and validated parameters.
    pub fn new<A: Agent<P> + 'static>(
        name: &'static str,
        role: Role,
        about: &'static str,
        make: impl Fn(&P, &Params) -> A + Send + Sync + 'static,
    ) -> Self {
        let (reads, writes) = match role {
            Role::Constructor => (vec![PARTIAL], vec![COMPLETE]),
            Role::Deconstructor => (vec![COMPLETE], vec![PARTIAL]),
            Role::Combiner | Role::Improver | Role::Finisher | Role::Migrator => {
                (vec![COMPLETE], vec![COMPLETE])
            }
            Role::Bounder | Role::Destroyer => (vec![COMPLETE], Vec::new()),
            Role::Separator => (Vec::new(), Vec::new()),
        };
        let info = KindInfo {
            name,
            role,
            about,
            reads,
            needs_input: matches!(
                role,
                Role::Deconstructor | Role::Finisher | Role::Destroyer | Role::Migrator
            ),
            writes,
            params: Vec::new(),
        };
        Self {
            info,
            factory: Arc::new(move |problem, params| Box::new(make(problem, params))),
            has_work: |_| true,
        }
    }

    /// A kind whose whole work is one quick function, with no state and no parameters.
    pub fn stateless(
        name: &'static str,
        role: Role,
        about: &'static str,
        step: fn(&mut Context<'_, P>) -> Step,
    ) -> Self {
        Self::new(name, role, about, move |_, _| Stateless(step))
    }

    /// Declares a parameter.
    #[must_use]
    pub fn param(mut self, param: Param) -> Self {
        self.info.params.push(param);
        self
    }

    /// Makes it read only memories that hold this, and need one.
    #[must_use]
    pub fn only_reads(mut self, holds: &'static str) -> Self {
        (self.info.reads, self.info.needs_input) = (vec![holds], true);
        self
    }

    /// Makes it read no memory at all.
    pub(crate) fn reads_nothing(mut self) -> Self {
        self.info.reads.clear();
        self
    }

    /// Lets it also read memories that hold this.
    #[must_use]
    pub fn also_reads(mut self, holds: &'static str) -> Self {
        self.info.reads.push(holds);
        self
    }

    /// Lets it also write memories that hold this.
    #[must_use]
    pub fn also_writes(mut self, holds: &'static str) -> Self {
        self.info.writes.push(holds);
        self
    }

    /// Leaves a [finisher](Role::Finisher) out on other instances, so that their search keeps all its time.
    #[must_use]
    pub fn finishes_if(mut self, has_work: fn(&P) -> bool) -> Self {
        self.has_work = has_work;
        self
    }

    /// Whether it is a finisher with work to do on this instance.
    pub fn finishes(&self, problem: &P) -> bool {
        self.info.role == Role::Finisher && (self.has_work)(problem)
    }

    /// Its description.
    pub fn info(&self) -> &KindInfo {
        &self.info
    }

    /// Makes an agent. Parameters that are left out take their defaults.
    pub fn build(&self, problem: &P, params: &Params) -> Box<dyn Agent<P>> {
        (self.factory)(problem, &params.clone().or_defaults(&self.info.params))
    }
}

impl<P> Clone for Kind<P> {
    fn clone(&self) -> Self {
        Self {
            info: self.info.clone(),
            factory: Arc::clone(&self.factory),
            has_work: self.has_work,
        }
    }
}

struct Stateless<P: Problem>(fn(&mut Context<'_, P>) -> Step);

impl<P: Problem> Agent<P> for Stateless<P> {
    fn step(&mut self, cx: &mut Context<'_, P>) -> Step {
        (self.0)(cx)
    }
}
