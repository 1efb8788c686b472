// A sequence lock. A reader keeps what it read only if the version was even and has not changed.
const LAST = 6;

component Lock {
    var version: 0..=LAST = 0;
    var writing: bool = false;
    on begin if !writing && version + 2 <= LAST { version += 1; writing = true }
    on end if writing && version < LAST { version += 1; writing = false }
    on look(version) if version % 2 == 0;
    on check(version);
}
component Writer { states idle, writing; idle -begin-> writing; writing -end-> idle; }
component Reader {
    states idle, reading, done;
    var seen: 0..=LAST = 0;
    var torn: bool = false;
    idle -look(v: 0..=LAST)-> reading { seen = v; torn = false }
    reading -tear-> reading { torn = true }
    reading -check(seen)-> done;
    reading -> idle;
    done -> idle;
}
interaction Begin(any Writer.begin, any Lock.begin, all ready Reader.tear);
interaction End(any Writer.end, any Lock.end, all ready Reader.tear);
interaction Look(any Reader.look(v), any Lock.look(v));
interaction Check(any Reader.check(v), any Lock.check(v));

rule Program() <- Lock(_) * repeat 1.. { Writer@idle(_) } * repeat 1.. { Reader@idle(_) };

prove untorn with LAST = 2..: Program() never Reader@done[torn](_);
prove odd_while_writing with LAST = 2..: Program() never Lock[version % 2 == 0](_) * Writer@writing(_);
refute never_torn with LAST = 2..: Program() never Reader[torn](_);
