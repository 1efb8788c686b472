//! Gives interactions more participants, scopes and values, and adds some that need no atom.

use super::data;
use crate::rng::Rng;
use crate::spec::{Part, Scope, Spec, Type, Who};

/// A port that some interaction uses.
pub struct Port {
    pub ty: usize,
    pub number: usize,
    /// The type of each value on it.
    pub values: Vec<Type>,
}

/// Adds parts and values to the interactions, and returns the ports that they need. No new part is
/// named by an atom, so the rules stay well formed.
pub fn add_parts(rng: &mut Rng, spec: &mut Spec) -> Vec<Port> {
    let (links, types) = (spec.interactions.len(), spec.components.len());
    let mut scopes = vec![Scope::Anywhere; 3];
    let joining = (0..links).filter(|&link| spec.interactions[link].len() > 1);
    scopes.extend(joining.map(Scope::Via));
    if rng.chance(35) {
        scopes.extend([Scope::Before, Scope::After].repeat(2));
    }
    let any = |rng: &mut Rng| Part { who: Who::Any, ..Part::named(rng.below(types), 0) };
    for _ in 0..rng.within(if links < 2 { 2..=4 } else { 0..=1 }) {
        spec.interactions.push(vec![any(rng)]);
    }
    let (mut ports, percent) = (Vec::new(), rng.pick(&[0, 30, 50, 70]));
    for number in 0..spec.interactions.len() {
        let mut parts = spec.interactions[number].clone();
        if number < links && parts.len() < 3 && rng.chance(percent / 5) {
            parts.insert(0, any(rng));
        }
        while parts.len() < 4 && rng.chance(if parts.len() == 1 { 80 } else { percent }) {
            let who = rng.pick(&[Who::Any, Who::All, Who::AnyReady, Who::AllReady]);
            let part = Part { who, scope: rng.pick(&scopes), ..any(rng) };
            if parts.iter().all(|other| go_together(other, &part)) {
                parts.insert(rng.within(1..=parts.len()), part);
            } else if rng.chance(50) {
                break;
            }
        }
        add_ports(rng, spec, &mut parts, &mut ports);
        spec.interactions[number] = parts;
    }
    ports
}

/// Whether one interaction may have both parts: no component may be in the range of two that are
/// not taken singly.
fn go_together(a: &Part, b: &Part) -> bool {
    let sides = [(Scope::Before, Scope::After), (Scope::After, Scope::Before)];
    a.ty != b.ty || a.is_single() || b.is_single() || sides.contains(&(a.scope, b.scope))
}

/// Gives each part its values, and a port that carries such values, which may be one in use.
fn add_ports(rng: &mut Rng, spec: &Spec, parts: &mut [Part], ports: &mut Vec<Port>) {
    let mut types: Vec<Type> = Vec::new();
    for name in 0..rng.pick(&[0, 0, 0, 0, 1, 1, 2]) {
        let singles = (0..parts.len()).filter(|&at| parts[at].is_single());
        let owner = rng.any(singles).expect("the first is single");
        let variable = rng.any(&spec.components[parts[owner].ty].variables);
        types.push(variable.map_or_else(|| data::any_type(rng, spec), |v| v.ty.clone()));
        for (at, part) in parts.iter_mut().enumerate() {
            let times =
                rng.pick(&[0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2]).max(usize::from(at == owner));
            part.values.extend(vec![name; times]);
            rng.shuffle(&mut part.values);
        }
    }
    for part in parts {
        let values: Vec<Type> = part.values.iter().map(|&name| types[name].clone()).collect();
        let of_type = || ports.iter().filter(|port| port.ty == part.ty);
        match rng.any(of_type().filter(|port| port.values == values)) {
            Some(port) if rng.chance(25) => part.port = port.number,
            _ => {
                part.port = of_type().count();
                ports.push(Port { ty: part.ty, number: part.port, values });
            }
        }
    }
}
