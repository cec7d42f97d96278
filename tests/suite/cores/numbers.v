// `sum` is `a` + 100, in 16 signed bits.
module bench;
    `include "bench.vh"
    reg signed [15:0] a = -300;
    wire signed [15:0] sum;
    wire alive, ready, fault, scanned;
    adder core (.clock(clock), .reset(reset), .a(a), .sum(sum), .alive(alive),
        .status_ready(ready), .status_fault(fault), .status_scanned(scanned));

    initial begin
        restart;
        `AWAIT(scanned);
        `EXPECT(core.sum < 0 && sum == -200 && alive);

        a = 32700;
        `AWAIT(fault);
        a = 1;
        repeat (500) begin
            `EXPECT(fault && sum == 0 && !alive && !scanned);
            pause(1);
        end

        restart;
        while (!scanned) begin
            `EXPECT(!fault && sum == 0);
            pause(1);
        end
        `EXPECT(sum == 101 && alive);
        finish;
    end
endmodule
