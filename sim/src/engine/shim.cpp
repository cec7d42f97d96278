// A C interface to the Verilated design. ports.h copies the port values in and out.
#include <cstdint>

#include "Vtop.h"
#include "ports.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

struct Simulation {
    VerilatedContext context;
    Vtop top{&context};
    uint64_t time = 0;
#if VM_TRACE
    VerilatedVcdC vcd;
#endif

    void half_cycle(bool clock) {
        top.clock = clock;
        top.eval();
#if VM_TRACE
        vcd.dump(time);
#endif
        time += HALF_CYCLE;
    }
};

extern "C" Simulation *simulation_open([[maybe_unused]] const char *vcd_path) {
    auto *simulation = new Simulation;
#if VM_TRACE
    simulation->context.traceEverOn(true);
    simulation->top.trace(&simulation->vcd, 99);
    simulation->vcd.open(vcd_path);
#endif
    return simulation;
}

extern "C" void simulation_cycle(Simulation *simulation, uint32_t *values) {
    drive(simulation->top, values);
    simulation->half_cycle(false);
    simulation->half_cycle(true);
    sample(simulation->top, values);
}

extern "C" void simulation_close(Simulation *simulation) {
    simulation->top.final();
    delete simulation;
}
