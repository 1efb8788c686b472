//! Counterexamples and suspects: an instance, with its local states and steps.

use cl_core::instance::{Instance, Step};
use cl_core::system::{self, LocalId};
use cl_solver::{Counterexample, Suspect};
use serde_json::{Value, json};

use super::stream::Json;

pub fn counterexample(bug: &Counterexample) -> Json<'_> {
    instance(bug.instance(), bug.local_start())
        .with("steps", Json::list(bug.local_steps().iter().map(|each| step(bug.instance(), each))))
        .with("smallest", json!(bug.is_smallest()))
        .with("loop_from", json!(bug.loop_from()))
        .with("constants", Value::from_iter(bug.constants().iter().cloned()))
}

pub fn suspect(suspect: &Suspect) -> Json<'_> {
    let (of, places) = (suspect.instance(), || suspect.local_marking().iter().enumerate());
    instance(of, suspect.local_start())
        .with("marking", Json::list(places().map(|(c, &local)| state(of, c, local))))
        .with(
            "marking_vars",
            Json::list(places().map(|(c, &local)| json!(variables(of, c, local)))),
        )
}

fn instance<'a>(instance: &'a Instance, start: &'a [LocalId]) -> Json<'a> {
    let components = start.iter().enumerate().map(|(c, &local)| {
        let mut component = json!({ "type": instance.type_of(c).name });
        describe(&mut component, "start", instance, c, local);
        component
    });
    let interactions = instance.interactions().iter().map(
        |each| json!({ "type": instance.system()[each.ty].name, "components": each.components }),
    );
    Json::Object(Vec::new())
        .with("components", Json::list(components))
        .with("interactions", Json::list(interactions))
}

fn step(instance: &Instance, step: &Step) -> Value {
    let moves = step.shifts.iter().map(|shift| {
        let mut each = json!({ "component": shift.component });
        describe(&mut each, "from", instance, shift.component, shift.from);
        describe(&mut each, "to", instance, shift.component, shift.to);
        each
    });
    let mut object = json!({ "interaction": step.interaction, "moves": moves.collect::<Value>() });
    if let Some(values) = values(instance.step_values(step)) {
        object["values"] = values;
    }
    object
}

/// Sets `field` to the state, and `field_vars` to the variables if there are any.
fn describe(
    object: &mut Value,
    field: &str,
    instance: &Instance,
    component: usize,
    local: LocalId,
) {
    object[field] = state(instance, component, local);
    if let Some(variables) = variables(instance, component, local) {
        object[format!("{field}_vars")] = variables;
    }
}

fn state(instance: &Instance, component: usize, local: LocalId) -> Value {
    let ty = instance.type_of(component);
    json!(ty.states[ty.state_of(local).index()])
}

fn variables(instance: &Instance, component: usize, local: LocalId) -> Option<Value> {
    values(instance.system().local_values(instance.components()[component].ty, local))
}

fn values<'a>(named: impl Iterator<Item = (&'a str, system::Value<'a>)>) -> Option<Value> {
    let fields = named.map(|(name, value)| match value {
        system::Value::Bool(value) => (name.to_owned(), json!(value)),
        system::Value::Number(value) => (name.to_owned(), json!(value)),
        system::Value::Name(value) => (name.to_owned(), json!(value)),
    });
    let fields: serde_json::Map<String, Value> = fields.collect();
    (!fields.is_empty()).then_some(Value::Object(fields))
}
