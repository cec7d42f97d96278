// `sum` is `a` + 100 in 16 signed bits, and `alive` is always on. `PERIOD` is in cycles.
module bench;
    `include "bench.vh"
    reg signed [15:0] a = -300;
    wire signed [15:0] sum;
    wire alive, ready, fault, scanned;
    adder core (.clock(clock), .reset(reset), .a(a), .sum(sum), .alive(alive),
        .status_ready(ready), .status_fault(fault), .status_scanned(scanned));

    reg may_be_other = 1;
    always @(negedge clock) `EXPECT(may_be_other || sum == 107 || sum == 108);

    integer phase, since, slowest = 0, longest_start = 0;

    // The first scan must have the number that is on the pins.
    task start;
        begin
            restart;
            since = cycle;
            `EXPECT({sum, alive, ready, fault, scanned} == 0);
            while (!scanned) begin
                `EXPECT({sum, alive, fault} == 0);
                pause(1);
            end
            `EXPECT(ready && alive && sum == a + 100);
            if (cycle - since > longest_start) longest_start = cycle - since;
        end
    endtask

    initial begin
        start;
        `EXPECT(core.sum < 0);
        since = cycle;
        pause(1);
        `AWAIT(scanned);
        `EXPECT(cycle - since == `PERIOD);

        a = 7;
        `AWAIT(sum == 107);
        may_be_other = 0;
        for (phase = 0; phase < `PERIOD; phase = phase + 1) begin
            pause(phase);
            a = 8;
            since = cycle;
            `AWAIT(sum == 108);
            `EXPECT(scanned);
            if (cycle - since > slowest) slowest = cycle - since;
            // On the way back, the highest pin is two cycles early.
            pause(phase);
            a = 0;
            pause(2);
            a = 7;
            `AWAIT(sum == 107);
        end
        may_be_other = 1;

        for (phase = 0; phase < `PERIOD + 20; phase = phase + 1) begin
            // A reset also cuts short a scan that is about to fail.
            a = 32700;
            pause(phase);
            a = 1;
            reset = 1;
            pause(5);
            start;
            pause(phase);
            start;
        end

        a = 32700;
        while (!fault) begin
            `EXPECT(sum == 101 && alive);
            pause(1);
        end
        a = 2;
        repeat (3 * `PERIOD + 20) begin
            `EXPECT(fault && ready && {sum, alive, scanned} == 0);
            pause(1);
        end
        start;
        $display("response %0d start %0d", slowest, longest_start);
        finish;
    end
endmodule
