// A bounded channel on a mutex and two condition variables. Each side wakes everybody on the other.
const CAP = 2;
const WAKES = true;

component Queue {
    var len: 0..=CAP = 0;
    on push if len < CAP { len += 1 }
    on pop if len > 0 { len -= 1 }
    on full if len == CAP;
    on empty if len == 0;
}
component Producer { states running, asleep; running -push-> running; running -sleep-> asleep; asleep -wake-> running; }
component Consumer { states running, asleep; running -pop-> running; running -sleep-> asleep; asleep -wake-> running if WAKES; }
interaction Push(any Producer.push, any Queue.push, all ready Consumer.wake);
interaction Pop(any Consumer.pop, any Queue.pop, all ready Producer.wake);
interaction Full(any Producer.sleep, any Queue.full);
interaction Empty(any Consumer.sleep, any Queue.empty);

rule Program() <- Queue(_) * repeat 1.. { Producer@running(_) } * repeat 1.. { Consumer@running(_) };

prove no_deadlock with CAP = 1..: Program() never deadlock;
prove nobody_frozen with CAP = 1..: Program() never deadlock of Consumer;
prove not_both with CAP = 1..: Program() never Producer@asleep(_) * Consumer@asleep(_);
refute lost_wake with CAP = 1.., WAKES = false: Program() never deadlock;
refute no_room with CAP = 0..: Program() never deadlock;
