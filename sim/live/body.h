// What the sensors see: rows at 250 Hz, joined by straight lines. The first and last rows hold.
struct Body {
    enum Column { ECG_V, LEADS_OFF, RED_NA_PER_MA, IR_NA_PER_MA, X_G, Y_G, Z_G, COLUMNS };

    const float *rows = nullptr;
    int64_t count = 0;
    double start_s = 0;

    double at(int column, double time_s) const {
        if (!count) return 0;
        const double place = std::clamp((time_s - start_s) * 250, 0.0, count - 1.0);
        const int64_t row = place, next = std::min(row + 1, count - 1);
        const double before = rows[row * COLUMNS + column];
        return before + (place - row) * (rows[next * COLUMNS + column] - before);
    }
};
