//! Common relations, as clauses.

use super::{Literal, Solver, Value, View};

impl Solver {
    /// Literals of which exactly one holds.
    pub fn one_of(&mut self, count: usize) -> Vec<Literal> {
        if count == 1 {
            return vec![Literal::TRUE];
        }
        let literals: Vec<Literal> = (0..count).map(|_| self.choice()).collect();
        self.require(literals.iter().copied());
        self.at_most_one(&literals);
        literals
    }

    /// Each literal must be a [`choice`](Self::choice).
    pub fn at_most_one(&mut self, literals: &[Literal]) {
        if literals.len() > 8 {
            return self.limit_sum(literals.iter().map(|literal| (1, literal.view)).collect(), 1);
        }
        for (place, &one) in literals.iter().enumerate() {
            literals[..place].iter().for_each(|&other| self.require([!one, !other]));
        }
    }

    /// A literal that holds if and only if one of these does.
    pub fn any_of(&mut self, literals: &[Literal]) -> Literal {
        if let &[only] = literals {
            return only;
        }
        let any = self.variable(0, 1).at_least(1);
        self.require(literals.iter().copied().chain([!any]));
        literals.iter().for_each(|&literal| self.require([!literal, any]));
        any
    }

    /// A literal that holds if all of these do.
    pub fn implied_by(&mut self, literals: &[Literal]) -> Literal {
        let open: Vec<Literal> =
            literals.iter().copied().filter(|&one| one != Literal::TRUE).collect();
        if open.len() < 2 {
            return open.first().copied().unwrap_or(Literal::TRUE);
        }
        let implied = self.variable(0, 1).at_least(1);
        self.require(open.into_iter().map(|literal| !literal).chain([implied]));
        implied
    }

    /// A variable with the value of the one case whose literal holds. Its lower bound is the least of the
    /// cases that are still possible.
    pub fn value_of(&mut self, cases: &[(Value, Literal)]) -> View {
        let mut cases = cases.to_vec();
        cases.sort_by_key(|case| case.0);
        let [least, most] = [cases.first(), cases.last()].map(|case| case.map_or(0, |case| case.0));
        let view = self.variable(least, most);
        let levels: Vec<_> = cases.chunk_by(|a, b| a.0 == b.0).collect();
        for &[level, next] in levels.array_windows() {
            let others = [!view.at_least(level[0].0), view.at_least(next[0].0)];
            self.require(level.iter().map(|case| case.1).chain(others));
            next.iter().for_each(|&(value, case)| self.require([!case, view.at_least(value)]));
        }
        view
    }
}
