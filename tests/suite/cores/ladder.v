// A latch and a timer of 2 ms, at 10 MHz with a scan every 100 cycles.
module bench;
    `include "bench.vh"
    reg start = 0, stop = 0;
    wire belt, lamp, ready, fault, scanned;
    belt_line core (.clock(clock), .reset(reset), .start(start), .stop(stop), .belt(belt),
        .lamp(lamp), .status_ready(ready), .status_fault(fault), .status_scanned(scanned));

    integer phase, since, slowest = 0;
    initial begin
        restart;
        `EXPECT({belt, lamp, ready, fault, scanned} == 0);
        `AWAIT(scanned);
        `EXPECT(ready);
        since = cycle;
        pause(1);
        `AWAIT(scanned);
        `EXPECT(cycle - since == 100);

        for (phase = 0; phase < 100; phase = phase + 1) begin
            pause(phase);
            {start, stop} = {!belt, belt};
            since = cycle;
            `AWAIT(belt == start);
            `EXPECT(scanned);
            if (cycle - since > slowest) slowest = cycle - since;
        end
        $display("response %0d", slowest);

        {start, stop} = 2'b10;
        `AWAIT(belt);
        start = 0;
        since = cycle;
        `AWAIT(lamp);
        // A timer goes by whole milliseconds.
        `EXPECT(belt && cycle - since > 10000 && cycle - since <= 20000);

        restart;
        `EXPECT({belt, lamp, ready, fault, scanned} == 0);
        `AWAIT(scanned);
        `EXPECT(!belt && !lamp);
        finish;
    end
endmodule
