"""Tracks to test with: a plan's own path, or lines flown by hand. A track is a table of columns."""

import numpy as np

from lidarplan.verify.flown.judge import judge_flight
from lidarplan.verify.flown.logs import TrackOptions
from lidarplan.verify.track import flights, leg_tracks
from tests.verify.plans import FRAME, SPEED


def replay(plan, frame=FRAME, step=1.0):
    """A track for each sortie, exactly as planned."""
    tracks = []
    for flight in flights(leg_tracks(plan, frame)):
        times = np.arange(0, flight.times[-1], step)
        at, altitudes = (np.interp(times, flight.times, each) for each in (flight.points, flight.altitudes))
        tracks.append({"t_s": times + 10_000 * len(tracks), "at": at, "alt_m": altitudes})
    return tracks


def straight(start, end, altitude=500.0, speed=SPEED, **attitude):
    """A fix a second."""
    times = np.arange(0, abs(end - start) / speed + 1e-9)
    columns = {name: np.full(len(times), float(value)) for name, value in {"alt_m": altitude, **attitude}.items()}
    return {"t_s": times, "at": start + (end - start) / abs(end - start) * speed * times, **columns}


def north(easting, south=-1300, top=1300, **options):
    return straight(easting + 1j * south, easting + 1j * top, **options)


def in_turn(*tracks):
    """One log, with a break of 100 s between the parts."""
    starts = np.cumsum([0, *(track["t_s"][-1] + 100 for track in tracks)])
    shifted = [track | {"t_s": track["t_s"] + start} for track, start in zip(tracks, starts, strict=False)]
    return {name: np.concatenate([track[name] for track in shifted]) for name in tracks[0]}


def only(track, chosen):
    return {name: column[chosen] for name, column in track.items()}


def write_csv(path, track, frame=FRAME):
    lon, lat = frame.to_lonlat(np.column_stack([track["at"].real, track["at"].imag])).T
    columns = {"lat": lat, "lon": lon} | {name: column for name, column in track.items() if name != "at"}
    np.savetxt(path, np.column_stack(list(columns.values())), "%.8f", ",", header=",".join(columns), comments="")
    return path


def write_sbet(path, times, lon, lat, heights, roll=0.0, heading=0.0, wander=0.0):
    records = np.zeros((len(times), 17))
    records[:, 0], records[:, 1], records[:, 2], records[:, 3] = times, np.radians(lat), np.radians(lon), heights
    records[:, 7], records[:, 9], records[:, 10] = np.radians(roll), np.radians(heading), np.radians(wander)
    records.astype("<f8").tofile(path)
    return path


def judge(folder, plan, site, *tracks, **options):
    paths = [write_csv(folder / f"{number}.csv", track, site.frame) for number, track in enumerate(tracks)]
    return judge_flight(plan, site, paths, TrackOptions(**options)).findings
