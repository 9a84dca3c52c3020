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

    /// The pairs that look alike, and so may be one thing mistyped. `a` and `A` are two.
    pub fn lookalikes(&self) -> Vec<[String; 2]> {
        let mut seen = HashMap::new();
        let pair = |name: String| {
            let first = seen.entry(look(&name)).or_insert_with(|| name.clone());
            (*first != name).then(|| [first.clone(), name])
        };
        self.list().into_iter().filter(|name| name.chars().count() > 1).filter_map(pair).collect()
    }
}

/// A name without its case, accents, spaces, hyphens and full stop, and with Latin letters for the Cyrillic ones
/// that look the same. A sign between two digits stays.
fn look(name: &str) -> String {
    let is_unseen = |c: &char| matches!(c, '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200f}' | '\u{ad}' | '\u{feff}');
    let name = name.trim_end_matches(['.', ',']).to_lowercase();
    let signs: Vec<char> = name.nfkd().filter(|c| !is_unseen(c) && !c.is_whitespace()).collect();
    let is_letter = |at: usize| signs.get(at).is_some_and(|c| c.is_alphabetic());
    let is_inner =
        |at: usize| at > 0 && at + 1 < signs.len() && (is_letter(at - 1) || is_letter(at + 1));
    let latin = |c| {
        "авекмнорстх".chars().zip("abekmhopctx".chars()).find(|it| it.0 == c).map_or(c, |it| it.1)
    };
    let kept = (0..signs.len()).filter(|&at| !(matches!(signs[at], '-' | '_') && is_inner(at)));
    kept.map(|at| latin(signs[at])).collect()
}
