//! The agent around every constructor and search of these problems: it fetches the input, cuts the
//! work into steps, and writes the result.

use super::draft::Draft;
use super::{Machines, Partial, construct};
use crate::agent::STEP_WORK;
use crate::{Agent, COMPLETE, Context, Idle, Kind, PARTIAL, Params, Rng, Role, Step};

/// What a procedure sees of the run.
pub(crate) struct Scene<'a> {
    pub rng: &'a mut Rng,
    pub progress: f64,
}

/// An algorithm that works on a draft, a small piece at a time.
pub(crate) trait Procedure<P>: Send {
    /// Prepares for a new draft.
    fn begin(&mut self, _problem: &P, _draft: &mut Draft, _scene: &mut Scene<'_>) {}

    /// Does one piece and returns its cost in work. `None` when the draft is the result.
    fn advance(&mut self, problem: &P, draft: &mut Draft, scene: &mut Scene<'_>) -> Option<usize>;

    /// The best complete solution so far, which a stop must not lose.
    fn best<'a>(&'a self, draft: &'a Draft) -> &'a Draft {
        draft
    }
}

/// A procedure that keeps nothing between pieces.
pub(crate) type Piece<P> = fn(&P, &mut Draft, &mut Scene<'_>) -> Option<usize>;

impl<P> Procedure<P> for Piece<P> {
    fn advance(&mut self, problem: &P, draft: &mut Draft, scene: &mut Scene<'_>) -> Option<usize> {
        self(problem, draft, scene)
    }
}

/// What an agent that reads nothing does after its first result.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Alone {
    Restarts,
    /// It would only repeat itself.
    Finishes,
    /// It goes on from its result.
    Continues,
}

/// A kind whose procedure places the free jobs.
pub(crate) fn constructor<P: Machines, A: Procedure<P> + 'static>(
    name: &'static str,
    about: &'static str,
    alone: Alone,
    make: impl Fn(&P, &Params) -> A + Send + Sync + 'static,
) -> Kind<P> {
    Kind::new(name, Role::Constructor, about, move |problem, params| {
        Driver::new(make(problem, params), None, alone)
    })
}

/// A kind whose procedure changes a complete solution. With nothing to read, `start` builds one.
/// A partial solution is first finished by greedy insertion.
pub(crate) fn improver<P: Machines, A: Procedure<P> + 'static>(
    name: &'static str,
    about: &'static str,
    (start, alone): (Piece<P>, Alone),
    make: impl Fn(&P, &Params) -> A + Send + Sync + 'static,
) -> Kind<P> {
    Kind::new(name, Role::Improver, about, move |problem, params| {
        Driver::new(make(problem, params), Some(start), alone)
    })
    .also_reads(PARTIAL)
}

struct Driver<P, A> {
    procedure: A,
    /// Only improvers have one.
    start: Option<Piece<P>>,
    alone: Alone,
    draft: Draft,
    stage: Stage<P>,
}

enum Stage<P> {
    Idle,
    /// Completing the input with this constructor, if it needs one.
    Preparing(Option<Piece<P>>),
    Working,
}

impl<P: Machines, A> Driver<P, A> {
    fn new(procedure: A, start: Option<Piece<P>>, alone: Alone) -> Self {
        Self { procedure, start, alone, draft: Draft::default(), stage: Stage::Idle }
    }

    fn fetch(&mut self, cx: &mut Context<'_, P>) -> Result<Stage<P>, Idle> {
        let problem = cx.problem();
        let (draft, finisher) = match cx.take::<Partial>() {
            Ok(Some(partial)) => (
                Draft::of(problem, partial.sequences()),
                self.start.and(Some(construct::insert_greedily as Piece<P>)),
            ),
            _ if cx.reads(COMPLETE) => (Draft::of(problem, cx.pick()?.sequences()), None),
            Ok(None) => (Draft::empty(problem), self.start),
            Err(idle) => return Err(idle),
        };
        self.draft = draft;
        Ok(Stage::Preparing(finisher))
    }
}

impl<P: Machines, A: Procedure<P>> Agent<P> for Driver<P, A> {
    fn step(&mut self, cx: &mut Context<'_, P>) -> Step {
        if let Stage::Idle = self.stage {
            self.stage = self.fetch(cx)?;
        }
        let (problem, progress) = (cx.problem(), cx.progress());
        let scene = &mut Scene { rng: cx.rng(), progress };
        let (mut work, mut pieces) = (0, 0);
        while work < STEP_WORK {
            let spent = match self.stage {
                Stage::Preparing(finisher) => finisher
                    .and_then(|finisher| finisher(problem, &mut self.draft, scene))
                    .or_else(|| {
                        self.procedure.begin(problem, &mut self.draft, scene);
                        self.stage = Stage::Working;
                        Some(0)
                    }),
                _ => self.procedure.advance(problem, &mut self.draft, scene),
            };
            let Some(spent) = spent else { break };
            work += spent + 10;
            pieces += 1;
        }
        cx.spend(work + 8 * problem.size().operations);
        cx.count(pieces);

        if work >= STEP_WORK {
            let best = self.procedure.best(&self.draft);
            if matches!(self.stage, Stage::Working) && best.free.is_empty() {
                cx.report(best.objective(problem), || best.to_plan(problem));
            }
            return Ok(());
        }
        cx.submit(self.draft.to_plan(problem));
        self.stage = Stage::Idle;
        match self.alone {
            _ if cx.reads(COMPLETE) || cx.reads(PARTIAL) => {}
            Alone::Restarts => {}
            Alone::Finishes => return Err(Idle::Finished),
            Alone::Continues => self.stage = Stage::Preparing(None),
        }
        Ok(())
    }
}
