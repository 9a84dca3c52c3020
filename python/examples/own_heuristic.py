"""A heuristic of one's own: free a stretch of time, for a constructor to fill again.

own_heuristic.toml puts it in a team, and `ateam study synergy` measures its worth.
"""

from ateam.agent import Team, serve


def free_a_stretch(team: Team) -> None:
    schedule, makespan = team.pick()
    width = team.params["width"] * makespan
    start = team.rng.uniform(-width, makespan)
    team.send(row for row in schedule if not start <= row["start"] < start + width)


serve(free_a_stretch)
