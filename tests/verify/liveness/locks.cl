// Locks that promise progress in different ways.

// A ticket lock serves everybody with no fair move at all.
const LAST = 3;
component Counters {
    var next: 0..=LAST = 0;
    var serving: 0..=LAST = 0;
    on draw(next) if (next + 1) % (LAST + 1) != serving { next = (next + 1) % (LAST + 1) }
    on call(serving);
    on advance { serving = (serving + 1) % (LAST + 1) }
}
component Customer {
    states idle, waiting, inside;
    var ticket: 0..=LAST = 0;
    may idle -draw(t: 0..=LAST)-> waiting { ticket = t }
    waiting -called(ticket)-> inside { ticket = 0 }
    inside -leave-> idle;
}
interaction Draw(any Customer.draw(t), any Counters.draw(t));
interaction Call(any Customer.called(t), any Counters.call(t));
interaction Leave(any Customer.leave, any Counters.advance);
rule Shop() <- Counters(_) * repeat 1.. { Customer@idle(_) };

prove ticket_served: Shop() never starvation of Customer@waiting until @inside;

// Test and test-and-set, with a pause after each failure.
component Word {
    var set: bool = false;
    on read(set);
    on swap(set) { set = true }
    on clear { set = false }
}
component Spinner {
    states idle, testing, setting, pausing, inside;
    may idle -> testing;
    testing -read(true)-> testing;
    testing -read(false)-> setting;
    setting -swap(false)-> inside;
    setting -swap(true)-> pausing;
    pausing -> testing;
    inside -clear-> idle;
}
interaction Read(any Spinner.read(v), any Word.read(v));
interaction Swap(any Spinner.swap(v), any Word.swap(v));
interaction Clear(any Spinner.clear, any Word.clear);
rule Spinners() <- Word(_) * repeat 1.. { Spinner@idle(_) };

prove spin_progress: Spinners() never forever Spinner@{testing, setting, pausing}(_) * all Spinner@{idle, testing, setting, pausing};
refute spin_starves: Spinners() never starvation of Spinner@testing until @inside;

// A mutex on a futex, whose word is 0 when free, 1 when held, and 2 when somebody may sleep.
const MARKS = true;
component Futex {
    var word: 0..=2 = 0;
    on fast(word == 0) { word = if word == 0 { 1 } else { word } }
    on slow(word == 0) { word = if MARKS || word != 0 { 2 } else { 1 } }
    on park(word == 2);
    on release(word == 2) { word = 0 }
}
component Locker {
    states idle, arriving, contending, parking, asleep, inside, waking;
    may idle -> arriving;
    arriving -fast(true)-> inside;
    arriving -fast(false)-> contending;
    contending -slow(true)-> inside;
    contending -slow(false)-> parking;
    parking -park(true)-> asleep;
    parking -park(false)-> contending;
    asleep -woken-> contending;
    inside -release(false)-> idle;
    inside -release(true)-> waking;
    waking -wake-> idle;
}
interaction Fast(any Locker.fast(v), any Futex.fast(v));
interaction Slow(any Locker.slow(v), any Futex.slow(v));
interaction Park(any Locker.park(v), any Futex.park(v));
interaction Release(any Locker.release(v), any Futex.release(v));
interaction Wake(any Locker.wake, any ready Locker.woken);
rule Lockers() <- Futex(_) * repeat 1.. { Locker@idle(_) };

prove futex_progress: Lockers() never forever Locker@{arriving, contending, parking, asleep}(_)
    * all Locker@{idle, arriving, contending, parking, asleep, waking};
refute futex_forgets with MARKS = false: Lockers() never forever Locker@{arriving, contending, parking, asleep}(_)
    * all Locker@{idle, arriving, contending, parking, asleep, waking};

// A read-write lock in which a writer first shuts the door to new readers.
const READERS = 3;
component Room {
    var readers: 0..=READERS = 0;
    var shut: bool = false;
    on enter if !shut && readers < READERS { readers += 1 }
    on exit if readers > 0 { readers -= 1 }
    on shut if !shut { shut = true }
    on empty if readers == 0;
    on open { shut = false }
}
component Reader { states idle, asking, reading; may idle -> asking; fair asking -enter-> reading; reading -exit-> idle; }
component Writer {
    states idle, asking, draining, writing;
    may idle -> asking;
    fair asking -shut-> draining;
    draining -empty-> writing;
    writing -open-> idle;
}
interaction Enter(any Reader.enter, any Room.enter);
interaction Exit(any Reader.exit, any Room.exit);
interaction Shut(any Writer.shut, any Room.shut);
interaction Empty(any Writer.empty, any Room.empty);
interaction Open(any Writer.open, any Room.open);
rule Library() <- Room(_) * repeat 1.. { Reader@idle(_) } * repeat 1.. { Writer@idle(_) };

prove writers_write: Library() never starvation of Writer@asking until @writing;
prove readers_read: Library() never starvation of Reader@asking until @reading;

// Two locks that everybody takes in one order.
component Outer { states free, held; free -take-> held; held -give-> free; }
component Inner { states free, held; free -take-> held; held -give-> free; }
component Nester {
    states idle, first, second, both, half, only, alone;
    may idle -> first;
    may idle -> only;
    fair first -outer-> second;
    fair second -inner-> both;
    fair only -inner-> alone;
    alone -give_inner-> idle;
    both -give_inner-> half;
    half -give_outer-> idle;
}
interaction TakeOuter(any Nester.outer, any Outer.take);
interaction TakeInner(any Nester.inner, any Inner.take);
interaction GiveOuter(any Nester.give_outer, any Outer.give);
interaction GiveInner(any Nester.give_inner, any Inner.give);
rule Nested() <- Outer@free(_) * Inner@free(_) * repeat 1.. { Nester@idle(_) };

prove nested_served: Nested() never starvation of Nester@first until @both;
