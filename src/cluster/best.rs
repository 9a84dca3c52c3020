//! Keeps the cluster's best in step with the team's, and its shelf tidy.
//!
//! A writer reads the best, shelves an object, and swaps on the revision that it read. So an object
//! that lies before a best's own can never become the best, and nor can one that was shelved
//! before the revision last changed. Those are the only ones that others remove.

use ateam_agents::Objective;

use super::fault::{Fault, Kind, Result};
use super::journal::Journal;
use super::message::{Flaw, Message};
use super::parcel::{self, Contents};
use super::shelf::Object;
use super::store::Store;
use super::stream::Stored;
use crate::Handle;

#[derive(Default)]
pub(super) struct Best {
    /// `None` unless the last reading came to an answer. Without one, nothing is written.
    seen: Option<(Stored, Verdict)>,
    /// The last valid objective and bound that the cluster is known to have had.
    standing: Option<(Objective, Objective)>,
    /// All that lies before this object can go.
    horizon: Option<Object>,
    /// The revision and the shelf's count of messages, when it last had litter.
    litter: Option<(u64, u64)>,
}

enum Verdict {
    Valid(Contents),
    /// There is none, or it is false.
    Void,
    /// Its solution is missing, and it states this objective.
    Hollow(Objective),
}

impl Best {
    /// Gives the team the cluster's best, if it is new.
    pub async fn read(&mut self, store: &Store, team: &Handle, journal: &Journal) -> Result<()> {
        // Left empty by any failure, as the server may come back with other contents.
        let before = self.seen.take();
        let mut stored = store.best().await?;
        let verdict = match before {
            Some((before, Verdict::Valid(contents))) if before.bytes == stored.bytes => {
                Verdict::Valid(contents)
            }
            Some((before, Verdict::Void))
                if before.bytes == stored.bytes && before.sequence == stored.sequence =>
            {
                Verdict::Void
            }
            _ => match judge(&stored, store, team, journal).await? {
                Verdict::Hollow(objective) => {
                    // It may have been replaced, and cleared away, while it was read.
                    let revision = std::mem::replace(&mut stored, store.best().await?).sequence;
                    if stored.sequence != revision {
                        return Ok(());
                    }
                    Verdict::Hollow(objective)
                }
                verdict => verdict,
            },
        };
        self.standing = match &verdict {
            Verdict::Valid(contents) => Some((contents.objective, contents.lower_bound)),
            _ => None,
        };
        self.seen = Some((stored, verdict));
        Ok(())
    }

    /// Whether the team has a schedule or a bound that the cluster is not known to have.
    pub fn has_news(&self, team: &Handle) -> bool {
        let (Some(best), bound) = team.transfer.standing() else { return false };
        self.standing.is_none_or(|theirs| best < theirs.0 || bound > theirs.1)
    }

    /// Replaces the best that was last read, if the team's is better and no other node was first.
    pub async fn write(&mut self, store: &Store, team: &Handle, journal: &Journal) -> Result<()> {
        let Some((stored, verdict)) = &self.seen else { return Ok(()) };
        let Some(ours) = self.has_news(team).then(|| team.transfer.export_best()).flatten() else {
            return Ok(());
        };
        if matches!(*verdict, Verdict::Hollow(theirs) if theirs < ours.objective) {
            return Err(Fault::new(
                Kind::Refusal,
                "the stored one is said to be better, but its solution is not in the object store",
                "start a node that has it, or choose another name for the cluster",
            ));
        }
        let old = self.object().cloned();
        let (bytes, contents) = match parcel::pack(store, &store.bests, ours, team).await {
            Ok(packed) => packed,
            Err(fault) => {
                // Room may be all that it lacked.
                self.horizon = old;
                return Err(fault);
            }
        };
        match store.replace_best(stored, Some(bytes.clone())).await {
            Ok(Some(sequence)) => {
                journal.count_sent(1);
                // The old object stays for now, as others may be reading it.
                self.horizon = old;
                self.standing = Some((contents.objective, contents.lower_bound));
                self.seen =
                    Some((Stored { sequence, bytes: Some(bytes) }, Verdict::Valid(contents)));
                Ok(())
            }
            // The object may be the best's now, so it stays.
            Err(fault) if fault.kind == Kind::Outage => Err(fault),
            outcome => {
                if let Some(object) = &contents.object {
                    // What stays is litter, and `sweep` tells if it cannot remove that.
                    let _ = store.bests.remove(object).await;
                }
                outcome.map(drop)
            }
        }
    }

    /// Removes what the last write has made needless.
    pub async fn trim(&mut self, store: &Store) -> Result<()> {
        match self.horizon.take() {
            Some(object) if store.bests.holds(&object).await? => {
                store.bests.stream.purge_before(object.start()).await
            }
            _ => Ok(()),
        }
    }

    /// Whether the last reading came to an answer.
    pub fn is_known(&self) -> bool {
        self.seen.is_some()
    }

    /// Removes all but the best's object, such as those of killed nodes, if nothing has changed
    /// since the last call.
    pub async fn sweep(&mut self, store: &Store) -> Result<()> {
        let Some((stored, Verdict::Valid(_) | Verdict::Void)) = &self.seen else { return Ok(()) };
        let kept = self.object().cloned();
        let state = store.bests.stream.state(None).await?;
        if let Some(kept) = &kept
            && !store.bests.holds(kept).await?
        {
            self.seen = None;
            return Ok(());
        }
        let is_tidy = state.messages <= kept.as_ref().map_or(0, |kept| kept.sequences.len() as u64);
        let litter = (!is_tidy).then_some((stored.sequence, state.messages));
        if std::mem::replace(&mut self.litter, litter) != litter || is_tidy {
            return Ok(());
        }
        // Writing the best again changes its revision, so that no slow writer's object can follow it.
        if store.replace_best(stored, stored.bytes.clone()).await?.is_some() {
            store.bests.clear(state.last_seq, kept.as_ref()).await?;
        }
        Ok(())
    }

    fn object(&self) -> Option<&Object> {
        match &self.seen {
            Some((_, Verdict::Valid(contents))) => contents.object.as_ref(),
            _ => None,
        }
    }
}

async fn judge(
    stored: &Stored,
    store: &Store,
    team: &Handle,
    journal: &Journal,
) -> Result<Verdict> {
    let Some(bytes) = &stored.bytes else { return store.claim().await.map(|()| Verdict::Void) };
    match parcel::unpack(store, &store.bests, bytes, team).await? {
        Ok(contents) => {
            journal.count_received();
            Ok(Verdict::Valid(contents))
        }
        Err(Flaw::Newer) => {
            let mend = "upgrade ateam on this node";
            Err(Fault::new(Kind::Refusal, "it has a newer format", mend))
        }
        Err(Flaw::Missing) => {
            let stated = serde_json::from_slice(bytes).map(|message: Message| message.objective);
            Ok(Verdict::Hollow(stated.unwrap_or(Objective::MIN)))
        }
        Err(Flaw::False(reason)) => {
            // The buckets may have been made anew for another instance, whose best this is.
            store.claim().await?;
            journal.count_dropped(&reason);
            Ok(Verdict::Void)
        }
    }
}
