// What each bench begins with. A bench drives and looks at the falling edge of the clock.

`define EXPECT(condition) if ((condition) !== 1'b1) $display("line %0d fails", `__LINE__)
`define AWAIT(condition) while ((condition) !== 1'b1) @(negedge clock)

reg clock = 0, reset = 1;
integer cycle = 0;
always #5 clock = !clock;
always @(posedge clock) cycle <= cycle + 1;

task pause(input integer cycles);
    repeat (cycles) @(negedge clock);
endtask

// The shortest reset.
task restart;
    begin
        reset = 1;
        @(posedge clock) @(negedge clock) reset = 0;
    end
endtask

task finish;
    begin
        $display("done");
        $finish;
    end
endtask

initial begin
    #3000000 $display("timed out");
    $finish;
end
