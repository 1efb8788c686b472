"""Prints, as JSON, the net that SNAKES reads from a PNML file, and the markings that it reaches."""

import json
import sys

import snakes.nets
import snakes.pnml

with open(sys.argv[1], encoding="utf-8") as file:
    net = snakes.pnml.loads(file.read())

marked = sorted(net.get_marking())
graph = snakes.nets.StateGraph(net)
graph.build()

json.dump(
    {
        "places": sorted(place.name for place in net.place()),
        "marked": marked,
        "transitions": sorted([sorted(t.pre), sorted(t.post)] for t in net.transition()),
        "reachable": sorted(sorted(graph.net.get_marking()) for _ in graph),
    },
    sys.stdout,
)
