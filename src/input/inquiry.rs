//! A reading goes on past a question, so that one run asks them all.

use std::cell::RefCell;

use super::place::Place;
use super::{Hints, Result};
use crate::InputError;
use crate::record::question::{Answer, Code, Question};

/// A reading stops looking at cells when it has this many questions.
const MAX_QUESTIONS: usize = 100;

/// An answer can bring up questions of its own. No real file needs half as many passes.
const MAX_PASSES: usize = 20;

/// One pass over a file: what the user has said, and what the reading has to ask or to tell.
#[derive(Default)]
pub(super) struct Inquiry {
    pub hints: Hints,
    questions: RefCell<Vec<Question>>,
    notes: RefCell<Vec<String>>,
}

impl Inquiry {
    pub fn new(hints: Hints) -> Self {
        Self { hints, ..Self::default() }
    }

    /// A question is asked once, however many cells raise it.
    pub fn add(&self, question: Question) {
        let is_same = |other: &Question| match (other.answers.first(), question.answers.first()) {
            (Some(one), Some(other)) => (one.option, &one.value) == (other.option, &other.value),
            _ => *other == question,
        };
        if !self.is_full() && !self.questions.borrow().iter().any(is_same) {
            self.questions.borrow_mut().push(question);
        }
    }

    pub fn ask(&self, place: Place<'_>, code: Code, about: &str, text: String, answers: &[Answer]) {
        self.add(place.question(code, about, text, answers));
    }

    pub fn fault(&self, place: Place<'_>, message: impl Into<String>) {
        self.ask(place, Code::Fault, "", message.into(), &[]);
    }

    /// Says what is assumed or left out.
    pub fn note(&self, note: impl Into<String>) {
        let (note, mut notes) = (note.into(), self.notes.borrow_mut());
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    pub fn notes(&self) -> Vec<String> {
        self.notes.take()
    }

    pub fn is_full(&self) -> bool {
        self.questions.borrow().len() >= MAX_QUESTIONS
    }

    /// Ends the pass if it has a question whose answer could change what follows.
    pub fn pause(&self) -> Result<()> {
        let is_open = self.questions.borrow().iter().any(|question| !question.answers.is_empty());
        if is_open { self.end(Ok(())) } else { Ok(()) }
    }

    /// The outcome, unless there are questions. Those come before its own fault.
    pub fn end<T>(&self, outcome: Result<T>) -> Result<T> {
        let mut questions = self.questions.take();
        if questions.is_empty() {
            return outcome;
        }
        questions.extend(outcome.err().into_iter().flat_map(|error| error.questions()));
        Err(InputError::of(questions))
    }

    /// Reads on from here, and again with each question's first answer until no new one comes, so that those
    /// answers are known to go together.
    pub fn pursue<T>(self, read: impl Fn(&Self) -> Result<T>) -> Result<T> {
        let (mut hints, mut asked, mut faults) = (self.hints, self.questions.take(), Vec::new());
        for _ in 0..MAX_PASSES {
            let pass = Self { hints, notes: self.notes.clone(), ..Self::default() };
            let mut new = match pass.end(read(&pass)) {
                Ok(read) if asked.is_empty() => return Ok(read),
                outcome => outcome.err().map_or(Vec::new(), |error| error.questions()),
            };
            // Only those of the last pass count, as an answer may take a faulty cell out of the reading.
            faults = new.extract_if(.., |question| question.answers.is_empty()).collect();
            new.retain(|question| !asked.contains(question));
            let answers = new.iter().map(|question| &question.answers[0]);
            let answers = Hints::parse(answers.map(|it| format!("--{}={}", it.option, it.value)));
            asked.extend_from_slice(&new);
            let is_over = new.is_empty() || asked.len() >= MAX_QUESTIONS;
            let (Ok(answers), false) = (answers, is_over) else { break };
            hints = pass.hints.or(answers);
        }
        Err(InputError::of([asked, faults].concat()))
    }
}
