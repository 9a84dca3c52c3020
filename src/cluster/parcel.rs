//! A team's solution as a message, and back. A large one is put on a shelf, and the message names it.

use ateam_agents::Objective;

use super::fault::Result;
use super::message::{Body, ENVELOPE, FORMAT, Flaw, Message};
use super::parse_name;
use super::shelf::{Fetched, Object, Shelf};
use super::store::Store;
use crate::Handle;
use crate::team::Traveller;

/// The best is polled whole up to this size.
const MAX_INLINE: usize = 32 << 10;
const MAX_CHUNK: usize = 128 << 10;
const MAX_OBJECT_NAME: usize = 255;

/// What a valid message holds.
#[derive(Clone)]
pub(super) struct Contents {
    pub objective: Objective,
    pub lower_bound: Objective,
    pub object: Option<Object>,
}

/// Returns the message's bytes.
pub(super) async fn pack(
    store: &Store,
    shelf: &Shelf,
    traveller: Traveller,
    team: &Handle,
) -> Result<(Vec<u8>, Contents)> {
    let Traveller { agent, memory, objective, solution } = traveller;
    let lower_bound = team.transfer.standing().1;
    let has_node = agent.split_once('/').is_some_and(|(node, _)| parse_name(node).is_ok());
    let mut message = Message {
        format: FORMAT,
        fingerprint: store.settings.fingerprint.clone(),
        agent: if has_node { agent } else { format!("{}/{agent}", store.settings.node) },
        memory,
        objective,
        lower_bound,
        body: Body::Solution(solution),
    };
    let (mut bytes, room, mut object) = (message.bytes(), store.link.room(), None);
    if bytes.len() > room.min(MAX_INLINE) {
        let shelved = shelf.put(&bytes, room.min(MAX_CHUNK)).await?;
        message.body = Body::Object(shelved.name.clone());
        (bytes, object) = (message.bytes(), Some(shelved));
    }
    Ok((bytes, Contents { objective, lower_bound, object }))
}

/// Gives a message's solution to the team. A fault says nothing of the message, and a flaw does.
pub(super) async fn unpack(
    store: &Store,
    shelf: &Shelf,
    bytes: &[u8],
    team: &Handle,
) -> Result<std::result::Result<Contents, Flaw>> {
    let most_bytes = ENVELOPE + 12 * store.settings.numbers;
    let parse = |bytes: &[u8]| Message::parse(bytes, &store.settings.fingerprint, most_bytes);
    let (message, object) = match parse(bytes) {
        Ok(Message { body: Body::Object(name), .. }) if name.len() <= MAX_OBJECT_NAME => {
            match shelf.fetch(&name, most_bytes).await? {
                Fetched::Whole(bytes, object) => (parse(&bytes), Some(object)),
                Fetched::TooLarge => (Err(Flaw::too_large()), None),
                Fetched::Missing => (Err(Flaw::Missing), None),
            }
        }
        message => (message, None),
    };
    Ok(message.and_then(|Message { agent, memory, objective, lower_bound, body, .. }| {
        let Body::Solution(solution) = body else {
            return Err(Flaw::False("it holds no solution".to_owned()));
        };
        team.transfer
            .import(&Traveller { agent, memory, objective, solution }, lower_bound)
            .map_err(|cause| Flaw::False(format!("its solution fails the check ({cause})")))?;
        Ok(Contents { objective, lower_bound, object })
    }))
}
