//! The kinds of agent and policy that a team file may name.

use ateam_agents::{Kind, KindInfo, Problem};

use crate::memory::{self, PolicyKind};

/// The agents and policies available to a team. It starts with the built-in ones.
pub struct Catalogue<P> {
    kinds: Vec<Kind<P>>,
    policies: Vec<PolicyKind>,
}

impl<P: Problem> Default for Catalogue<P> {
    fn default() -> Self {
        Self { kinds: P::kinds(), policies: memory::policies() }
    }
}

impl<P> Clone for Catalogue<P> {
    fn clone(&self) -> Self {
        Self { kinds: self.kinds.clone(), policies: self.policies.clone() }
    }
}

impl<P: Problem> Catalogue<P> {
    /// Adds a kind of agent, in place of any of the same name.
    #[must_use]
    pub fn with_agent(mut self, kind: Kind<P>) -> Self {
        self.kinds.retain(|other| other.info().name != kind.info().name);
        self.kinds.push(kind);
        self
    }

    /// Adds a policy, in place of any of the same name.
    #[must_use]
    pub fn with_policy(mut self, policy: PolicyKind) -> Self {
        self.policies.retain(|other| other.name != policy.name);
        self.policies.push(policy);
        self
    }

    pub(crate) fn kind(&self, name: &str) -> &Kind<P> {
        self.kinds.iter().find(|kind| kind.info().name == name).expect("graphs are validated")
    }

    pub(crate) fn policy(&self, name: &str) -> &PolicyKind {
        self.policies.iter().find(|policy| policy.name == name).expect("graphs are validated")
    }

    pub(crate) fn vocabulary(&self) -> Vocabulary {
        Vocabulary {
            problem: P::NAME,
            kinds: self.kinds.iter().map(|kind| kind.info().clone()).collect(),
            policies: self.policies.clone(),
        }
    }
}

/// A catalogue's words without its problem's type: all that validation needs.
pub(crate) struct Vocabulary {
    pub problem: &'static str,
    pub kinds: Vec<KindInfo>,
    pub policies: Vec<PolicyKind>,
}
