"""A policy of one's own: a new solution competes with the member that is nearest to it.

This is crowding, which keeps unlike solutions alive. own_policy.toml puts it in a team.
"""

from ateam.agent import Team, serve


def crowd_out(team: Team) -> None:
    (memory,) = team.memories(wait=True)
    members = memory.members
    alive = set(range(len(members)))
    for new in sorted(alive, key=lambda rank: -members[rank].solution):
        if len(alive) <= team.params["keep"]:
            break
        if new in alive:
            distances = team.distances(members[new])
            nearest = min(alive - {new}, key=lambda rank: distances[rank])
            # The members are sorted, so the higher rank is the worse.
            worse = max(new, nearest)
            team.destroy(members[worse])
            alive.remove(worse)


serve(crowd_out)
