//! The kinds of agent and policy that a team file may name.

use std::collections::BTreeMap;

use ateam_agents::{Kind, KindInfo, Problem};

use super::{EXTERNAL, PolicySpec, program};
use crate::memory::{self, PolicyKind};

/// The agents and policies available to a team. It starts with the built-in ones.
pub struct Catalogue<P> {
    kinds: Vec<Kind<P>>,
    policies: Vec<PolicyKind>,
    owner_of: OwnerOf,
}

/// The other problem that a kind of agent belongs to, if one is known.
type OwnerOf = fn(&str) -> Option<&'static str>;

impl<P: Problem> Default for Catalogue<P> {
    fn default() -> Self {
        let mut kinds = P::kinds();
        // A problem's own kind keeps its name.
        for kind in memory::agents() {
            if kinds.iter().all(|own| own.info().name != kind.info().name) {
                kinds.push(kind);
            }
        }
        Self { kinds, policies: memory::policies(), owner_of: |_| None }
    }
}

impl<P> Clone for Catalogue<P> {
    fn clone(&self) -> Self {
        Self { kinds: self.kinds.clone(), policies: self.policies.clone(), owner_of: self.owner_of }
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

    pub(crate) fn with_owners(self, owner_of: OwnerOf) -> Self {
        Self { owner_of, ..self }
    }

    pub(crate) fn kind(&self, name: &str) -> &Kind<P> {
        self.kinds.iter().find(|kind| kind.info().name == name).expect("graphs are validated")
    }

    pub(crate) fn vocabulary(&self) -> Vocabulary {
        let mut kinds: Vec<_> = self.kinds.iter().map(|kind| kind.info().clone()).collect();
        let has_programs = kinds.iter().all(|kind| kind.name != EXTERNAL);
        kinds.extend(has_programs.then(program::kind_info::<P>));
        Vocabulary {
            problem: P::NAME,
            classes: P::CLASSES,
            owner_of: self.owner_of,
            kinds,
            has_programs,
            policies: self.policies.clone(),
        }
    }
}

/// A catalogue's words without its problem's type: all that validation needs.
pub(crate) struct Vocabulary {
    pub problem: &'static str,
    pub classes: &'static [&'static str],
    pub kinds: Vec<KindInfo>,
    /// False if a kind of the user's has taken the name `external`.
    pub has_programs: bool,
    pub policies: Vec<PolicyKind>,
    pub owner_of: OwnerOf,
}

impl Vocabulary {
    pub fn policy(&self, name: &str) -> &PolicyKind {
        self.policies.iter().find(|policy| policy.name == name).expect("graphs are validated")
    }

    /// The policies worth trying in a memory that has this one. Without a destroyer, `keep` is not.
    pub fn rivals(&self, own: &str) -> Vec<&PolicyKind> {
        self.policies.iter().filter(|policy| policy.makes_room() || policy.name == own).collect()
    }

    /// A policy's parameters by name, but for those that are left to `"auto"`.
    pub fn values_of(&self, PolicySpec { kind, params }: &PolicySpec) -> BTreeMap<String, f64> {
        let names = self.policy(kind).params.iter().map(|param| param.name);
        let given = names.filter(|name| params.auto(name).is_some());
        given.map(|name| (name.to_owned(), params.real(name))).collect()
    }

    pub fn is_program(&self, kind: &str) -> bool {
        self.has_programs && kind == EXTERNAL
    }

    /// The kinds whose name is enough to add one.
    pub fn ready_kinds(&self) -> impl Iterator<Item = &KindInfo> {
        self.kinds.iter().filter(|kind| !self.is_program(kind.name))
    }
}
