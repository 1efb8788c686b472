//! The cause of a deadlock, found in the graph of who waits for whom.

use cl_core::graph::strongly_connected;
use cl_core::instance::{Instance, Semantics};
use cl_core::system::{Filter, LocalId};

use super::findings::{Diagnosis, Finding, listed, rows};
use super::waiting::Waiting;

/// The moves that are looked up for the graph: some hundredths of a second. Past that, the stuck
/// components are explained in the order of their numbers.
const WORK: usize = 1_000_000;

/// The cycles of waiting, then the other stuck components, then those that are merely idle.
pub(super) fn global(instance: &Instance, start: &[LocalId], end: &[LocalId]) -> Diagnosis {
    let semantics = Semantics::new(instance);
    let waiting = Waiting::new(&semantics, end, None);
    let is_stuck = |c: usize| !semantics.is_final(end, c);
    let stuck: Vec<usize> = (0..instance.size()).filter(|&c| is_stuck(c)).collect();
    let (mut cycles, mut idle, mut others) = (Vec::new(), Vec::new(), stuck.clone());
    if let Some(graph) = graph(&waiting, instance.size(), &stuck, is_stuck) {
        let has_moved = |c: &usize| start[*c] != end[*c];
        let mut all = sccs(&graph, &stuck);
        all.retain(|scc| scc.len() > 1);
        if all.iter().flatten().any(has_moved) {
            all.retain(|scc| scc.iter().any(has_moved));
        }
        cycles = all.concat();
        let mut in_cycle = vec![false; instance.size()];
        cycles.iter().for_each(|&c| in_cycle[c] = true);
        // With no cycle, the cause is somebody who waits for nobody, and whoever needs that one.
        let is_cause = |c: usize| {
            graph[c].is_empty()
                || cycles.is_empty() && graph[c].iter().any(|&b| graph[b].is_empty())
        };
        others.retain(|&c| !in_cycle[c]);
        (others, idle) = others.into_iter().partition(|c| has_moved(c) || is_cause(*c));
        others.sort_by_key(|&c| !is_cause(c));
    }
    let finding = |heading: &str, components: &[usize]| Finding {
        heading: heading.to_owned(),
        rows: rows(instance, end, components, |c| waiting.notes(c)),
    };
    let mut findings = match cycles.is_empty() {
        true => vec![finding("deadlock:", &others)],
        false => vec![finding("deadlock: these wait for each other", &cycles)],
    };
    if !cycles.is_empty() && !others.is_empty() {
        findings.push(finding("also stuck:", &others));
    }
    if !idle.is_empty() {
        findings.push(finding(&format!("merely idle: {}", listed(instance, end, &idle)), &[]));
    }
    Diagnosis { findings, culprits: [cycles, others].concat() }
}

/// The knot: one frozen component that passes the filter, all that it waits for directly or not, and
/// the others that pass the filter, have moved, and wait only for those.
pub(super) fn local(
    instance: &Instance,
    filter: &Filter,
    start: &[LocalId],
    end: &[LocalId],
) -> Diagnosis {
    let semantics = Semantics::new(instance);
    let frozen = semantics.frozen(end);
    let waiting = Waiting::new(&semantics, end, Some(&frozen));
    let victims = semantics.victims(filter, end, &frozen);
    let is_victim = |c: &usize| victims.binary_search(c).is_ok();
    let knot = match graph(&waiting, instance.size(), &victims, |_| true) {
        // In this order, every victim that the first one waits for also waits for the first one.
        Some(graph) => {
            let first = sccs(&graph, &victims).concat().into_iter().find(is_victim);
            let mut knot =
                Vec::from_iter(sccs(&graph, first.as_slice()).into_iter().rev().flatten());
            let mut inside = vec![false; instance.size()];
            knot.iter().for_each(|&c| inside[c] = true);
            let is_caught = |c: usize| !graph[c].is_empty() && graph[c].iter().all(|&b| inside[b]);
            knot.extend(
                victims.iter().filter(|&&c| !inside[c] && start[c] != end[c] && is_caught(c)),
            );
            knot
        }
        None => (0..instance.size()).filter(|&c| frozen[c]).collect::<Vec<usize>>(),
    };
    let heading = "local deadlock: whatever else runs, these never change again".to_owned();
    let rows = rows(instance, end, &knot, |c| waiting.notes(c));
    Diagnosis { findings: vec![Finding { heading, rows }], culprits: knot }
}

/// For each component that the roots wait for, directly or not, those who block it. A component that
/// fails `waits` gets none. `None` if that takes too much work.
fn graph(
    waiting: &Waiting<'_>,
    size: usize,
    roots: &[usize],
    waits: impl Fn(usize) -> bool,
) -> Option<Vec<Vec<usize>>> {
    let (mut graph, mut seen) = (vec![Vec::new(); size], vec![false; size]);
    let mut pending = roots.to_vec();
    while let Some(component) = pending.pop() {
        if waits(component) && !std::mem::replace(&mut seen[component], true) {
            graph[component] = waiting.blockers(component, WORK)?;
            pending.extend(graph[component].iter().filter(|&&blocker| !seen[blocker]));
        }
    }
    Some(graph)
}

/// The strongly connected components that the roots reach, each after all those that it waits for.
fn sccs(graph: &[Vec<usize>], roots: &[usize]) -> Vec<Vec<usize>> {
    let mut sccs = Vec::new();
    let blockers = |component: usize| graph[component].iter().copied();
    strongly_connected(graph.len(), roots.iter().copied(), blockers, |c| sccs.push(c.to_vec()));
    sccs
}
