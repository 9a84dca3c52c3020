//! Names to indices.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// Names in the order in which they first came.
#[derive(Default)]
pub(super) struct Names(HashMap<String, usize>);

impl Names {
    /// As they first come; but the numbers 0 to n − 1, or 1 to n, keep their own order.
    pub fn of<'a>(all: impl Iterator<Item = &'a str>) -> Self {
        let mut names = Self::default();
        all.for_each(|name| _ = names.enter(name));
        let first = usize::from(names.find("0").is_none());
        let numbers = (0..names.len()).map(|index| ((first + index).to_string(), index));
        if numbers.clone().all(|(name, _)| names.0.contains_key(&name)) {
            Self(numbers.collect())
        } else {
            names
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.0.get(name).copied()
    }

    /// Its index, a new one if need be.
    pub fn enter(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| {
            self.0.insert(name.to_owned(), self.len());
            self.len() - 1
        })
    }

    pub fn list(&self) -> Vec<String> {
        let mut list = vec![String::new(); self.len()];
        self.0.iter().for_each(|(name, &index)| list[index].clone_from(name));
        list
    }

    /// The pairs that differ only in letter case, letter forms, spaces or a full stop, and so may be
    /// one thing mistyped. `a` and `A` are two.
    pub fn lookalikes(&self) -> Vec<[String; 2]> {
        let mut seen = HashMap::new();
        let pair = |name: String| {
            let key = name.trim_end_matches(['.', ',']).to_lowercase();
            let key: String = key.nfkc().filter(|c| !c.is_whitespace()).collect();
            let first = seen.entry(key).or_insert_with(|| name.clone());
            (*first != name).then(|| [first.clone(), name])
        };
        self.list().into_iter().filter(|name| name.len() > 1).filter_map(pair).collect()
    }
}
