// A ring buffer whose indices wrap, with one slot left empty.
const SLOTS = 4;

component Ring {
    var head: 0..=SLOTS - 1 = 0;
    var tail: 0..=SLOTS - 1 = 0;
    on push if (tail + 1) % SLOTS != head { tail = (tail + 1) % SLOTS }
    on pop if head != tail { head = (head + 1) % SLOTS }
}
component Item { states outside, stored; outside -push-> stored; stored -pop-> outside; }
interaction Push(any Item.push, any Ring.push);
interaction Pop(any Item.pop, any Ring.pop);

rule Program() <- Ring(_) * repeat 1.. { Item@outside(_) };

prove fits with SLOTS = 2..: Program() never if count(Item@stored) >= SLOTS;
prove fits_in_256 with SLOTS = 256: Program() never if count(Item@stored) >= SLOTS;
prove no_deadlock with SLOTS = 2..: Program() never deadlock;
refute one_slot with SLOTS = 1..: Program() never deadlock;
