// A LIS3DH on I2C, without its FIFO, filters, interrupts and ADC.
struct Lis3dh : I2cTarget {
    double clock_ratio = 1;

    explicit Lis3dh(const Body *body) : I2cTarget(0x18), body(body) {
        registers[WHO_AM_I] = 0x33, registers[CTRL_REG1] = 0x07;
    }

  private:
    enum { WHO_AM_I = 0x0F, CTRL_REG1 = 0x20, CTRL_REG4 = 0x23, CTRL_REG5, OUT_X_L = 0x28 };

    const Body *body;
    uint8_t registers[128] = {}, pointer = 0;
    bool steps_on = false, half_read[3] = {};

    // Each axis takes its latest sample, unless a block update is half read.
    void update(double now_s) {
        const bool low_power = registers[CTRL_REG1] & 8, fine = registers[CTRL_REG4] & 8;
        const int rates[16] = {0, 1, 10, 25, 50, 100, 200, 400, 1600, low_power ? 5376 : 1344};
        const double hz = rates[registers[CTRL_REG1] >> 4] * clock_ratio;
        constexpr int STEPS_MG[] = {1, 2, 4, 12};
        const int step_mg = STEPS_MG[registers[CTRL_REG4] >> 4 & 3];
        const int bits = low_power ? 8 : fine ? 12 : 10;
        for (int axis = 0; hz && axis < 3; axis++) {
            const bool blocked = half_read[axis] && (registers[CTRL_REG4] & 0x80);
            if (blocked || !(registers[CTRL_REG1] >> axis & 1)) continue;
            const double mg = 1e3 * body->at(Body::X_G + axis, std::floor(now_s * hz) / hz);
            const int code = std::clamp(std::round(mg / step_mg), -2048.0, 2047.0);
            const uint16_t word = code * 16 & ~0u << (16 - bits);
            const bool high_first = registers[CTRL_REG4] & 0x40;
            registers[OUT_X_L + 2 * axis + high_first] = word;
            registers[OUT_X_L + 2 * axis + !high_first] = word >> 8;
        }
    }

    void point(uint8_t byte) override { pointer = byte & 0x7F, steps_on = byte & 0x80; }

    // The reboot bit of CTRL_REG5 clears itself.
    void write(uint8_t byte, double) override {
        if (pointer > 0x1D && pointer < 0x27) registers[pointer] = byte;
        registers[CTRL_REG5] &= 0x7F;
        pointer = (pointer + steps_on) & 0x7F;
    }

    uint8_t read(double now_s) override {
        if (pointer >= OUT_X_L && pointer < OUT_X_L + 6) {
            update(now_s);
            half_read[(pointer - OUT_X_L) / 2] = pointer % 2 == 0;
        }
        const uint8_t byte = registers[pointer];
        pointer = (pointer + steps_on) & 0x7F;
        return byte;
    }
};
