// A chip's end of an I2C bus, at its two pins. A write's first byte sets the register pointer.
struct I2cTarget {
    int address;
    bool acknowledges = true, pulls_sda = false;

    // Call it whenever either line changes.
    void see(bool scl, bool sda, double now_s) {
        if (scl && was_scl && sda != was_sda) {
            phase = sda ? IDLE : ADDRESS;
            pulses = 0, pulls_sda = false;
        } else if (phase != IDLE && scl && !was_scl) {
            if (++pulses <= 8) seen = seen << 1 | sda;
            else if (phase == READING && sda) phase = IDLE;
        } else if (phase != IDLE && !scl && was_scl) {
            fall(now_s);
        }
        was_scl = scl, was_sda = sda;
    }

  protected:
    explicit I2cTarget(int address) : address(address) {}
    virtual void point(uint8_t byte) = 0;
    virtual void write(uint8_t byte, double now_s) = 0;
    virtual uint8_t read(double now_s) = 0;

  private:
    enum { IDLE, ADDRESS, POINTER, WRITING, READING } phase = IDLE;
    bool was_scl = true, was_sda = true;
    int pulses = 0;
    uint8_t seen = 0, sending = 0;

    void fall(double now_s) {
        if (pulses == 8) {
            pulls_sda = phase != READING && take(now_s);
            return;
        }
        if (pulses == 9) {
            pulses = 0;
            if (phase == READING) sending = read(now_s);
        }
        pulls_sda = phase == READING && !(sending >> (7 - pulses) & 1);
    }

    // Returns whether the byte is acknowledged.
    bool take(double now_s) {
        if (!acknowledges || (phase == ADDRESS && seen >> 1 != address)) {
            phase = IDLE;
        } else if (phase == ADDRESS) {
            phase = seen & 1 ? READING : POINTER;
        } else if (phase == POINTER) {
            point(seen);
            phase = WRITING;
        } else {
            write(seen, now_s);
        }
        return phase != IDLE;
    }
};
