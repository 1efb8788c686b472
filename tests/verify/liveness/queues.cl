// Channels, condition variables and shutdown.
const CAP = 2;
const TELL_ALL = true;

component Channel {
    var len: 0..=CAP = 0;
    var open: bool = true;
    on send if open && len < CAP { len += 1 }
    on refuse if !open;
    on recv if len > 0 { len -= 1 }
    on ended if !open && len == 0;
    may on _ if open { open = false }
}
component Producer {
    states idle, sending, done;
    may idle -> sending;
    fair sending -send-> idle;
    sending -refuse-> done;
}
component Consumer {
    states waiting, working, done;
    waiting -recv-> working;
    working -> waiting;
    waiting -ended-> done;
}
interaction Send(any Producer.send, any Channel.send);
interaction Refuse(any Producer.refuse, any Channel.refuse);
interaction Recv(any Consumer.recv, any Channel.recv);
interaction Ended(any Consumer.ended, any Channel.ended);
rule Piped() <- Channel(_) * repeat 1.. { Producer@idle(_) } * repeat 1.. { Consumer@waiting(_) };

prove send_returns: Piped() never forever Producer@sending(_);
prove consumers_exit: Piped() never forever Channel[!open](_) * Consumer@{waiting, working}(_);
prove not_always_full: Piped() never forever Channel[len == CAP](_);
refute one_gets_nothing: Piped() never forever Consumer@waiting(_) * Channel[open](_);

// A latch on a mutex and a condition variable, with spurious wake-ups.
component Mutex {
    var held: bool = false;
    var ready: bool = false;
    on lock if !held { held = true }
    on unlock if held { held = false }
    on look(ready);
    on set { ready = true }
}
component Waiter {
    states start, locking, looking, parking, asleep, leaving, done;
    may start -> locking;
    fair locking -lock-> looking;
    looking -look(true)-> leaving;
    looking -look(false)-> parking;
    parking -unlock-> asleep;
    asleep -woken-> locking;
    may asleep -> locking;
    leaving -unlock-> done;
}
component Setter {
    states locking, setting, leaving, telling, done;
    fair locking -lock-> setting;
    setting -set-> leaving;
    leaving -unlock-> telling;
    telling -all-> done if TELL_ALL;
    telling -one-> done if !TELL_ALL;
}
interaction WaiterLock(any Waiter.lock, any Mutex.lock);
interaction WaiterUnlock(any Waiter.unlock, any Mutex.unlock);
interaction Look(any Waiter.look(v), any Mutex.look(v));
interaction SetterLock(any Setter.lock, any Mutex.lock);
interaction SetterUnlock(any Setter.unlock, any Mutex.unlock);
interaction Set(any Setter.set, any Mutex.set);
interaction NotifyAll(any Setter.all, all ready Waiter.woken);
interaction NotifyOne(any Setter.one, any ready Waiter.woken);
rule Latch() <- Mutex(_) * Setter@locking(_) * repeat 1.. { Waiter@start(_) };

prove all_wake: Latch() never starvation of Waiter@locking until @done;
refute one_wakes with TELL_ALL = false: Latch() never starvation of Waiter@locking until @done;

// A supervisor stops its workers one by one, and joins them.
component Supervisor {
    states running, stopping, stopped;
    may running -> stopping;
    running -spawn-> running;
    stopping -tell-> stopping;
    stopping -join-> stopped;
}
component Worker {
    states absent, polling, busy;
    var told: bool = false;
    absent -spawn-> polling;
    may polling -> busy if !told;
    busy -> polling;
    polling -> absent if told { told = false }
    {polling, busy} -tell-> busy if !told { told = true }
    absent -gone-> absent;
}
interaction Spawn(any Supervisor.spawn, any Worker.spawn);
interaction Tell(any Supervisor.tell, any Worker.tell);
interaction Join(any Supervisor.join, all Worker.gone);
rule Supervised() <- Supervisor@running(_) * repeat 1.. { Worker@absent(_) };

prove shuts_down: Supervised() never forever Supervisor@stopping(_);

// A job is done in two halves, and only a finished job gives its worker back.
component Job { states queued, running, done; queued -start-> running; running -finish-> done; may done -> queued; }
component Hand { states idle, busy; idle -start-> busy; busy -finish-> idle; }
interaction Start(any Hand.start, any Job.start);
interaction Finish(any Hand.finish, any Job.finish);
rule Farm() <- Hand@idle(_) * repeat 1.. { Job@queued(_) };

prove jobs_finish: Farm() never forever Job@running(_);
refute passed_over: Farm() never forever Job@queued(_);
