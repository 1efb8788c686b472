//! Events, read back from their text.

use super::shop;

#[test]
fn every_event_reads_back() {
    let design = shop::Shop::instance(3).unwrap();
    let events = Vec::from_iter(design.tours().flatten());
    assert!(events.iter().any(|event| matches!(event, shop::Event::Empty(_, None))));
    for event in events {
        assert_eq!(design.parse_event(&event.to_string()), Ok(event));
        assert_eq!(design.parse_event(&format!(" {event}\r\n").replace(", ", ",")), Ok(event));
    }
}

#[test]
fn bad_text_gets_its_reason() {
    let design = shop::Shop::instance(3).unwrap();
    for (text, reason) in [
        ("", "it does not begin with an interaction; the design has `Enter`, `Pay`"),
        ("Leave(Guest#1)", "it does not begin with an interaction"),
        ("Pay", "expected the form `Pay(Guest#_, Till#_, n)`"),
        ("Pay(Guest#1, Till#0)", "expected the form"),
        ("Pay(Guest#1, Till#0, 1);", "expected the form"),
        ("Pay(Till#0, Guest#1, 1)", "expected `Guest#` with a number, and found `Till#0`"),
        ("Pay(nobody, Till#0, 1)", "expected `Guest#` with a number, and found `nobody`"),
        ("Empty(Till#0, é)", "with a number or `nobody`, and found `é`"),
        ("Pay(Guest#99999999999999999999999, Till#0, 1)", "expected `Guest#` with a number"),
        ("Pay(Guest#0, Till#0, 1)", "this instance has no Guest#0; it has Guest#1, Guest#2"),
        ("Pay(Guest#1, Till#0, 65536)", "`n` is a number from 0 to 65535, and not `65536`"),
        ("Enter(Guest#1, Huge, true)", "`size` is `Small` or `Large`, and not `Huge`"),
        ("Enter(Guest#1, Small, 1)", "`alone` is `false` or `true`, and not `1`"),
    ] {
        let error = design.parse_event(text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("cannot read the event `{text}`: ")), "{error}");
        assert!(error.contains(reason), "{error}");
    }
    // A number that no move carries is still an event, which the design refuses.
    let refusal = design.monitor().observe(design.parse_event("Pay(Guest#1, Till#0, 9)").unwrap());
    assert!(refusal.unwrap_err().to_string().contains("has no move on `pay(9)`"));
}
