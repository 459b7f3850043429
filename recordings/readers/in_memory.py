"""A mapping of arrays, or a pandas DataFrame, as the named arrays that a file would hold."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import is_datetime64_any_dtype

from auricle.recordings.names import seconds_per_unit
from auricle.recordings.readers.arrays import from_arrays
from auricle.recordings.recording import Recording
from auricle.spec.errors import InputError

NAME = Path("data")


def read(data: object, rate_hz: float | None) -> Recording:
    """A pandas index gives the times, if it holds dates or durations, or is named as a time."""
    if not isinstance(data, Mapping | pd.DataFrame):
        raise InputError(
            f"{type(data).__name__} is no recording; give a file's path, a DataFrame, or arrays "
            "by their names, as in run({'ecg': samples}, fs=250)"
        )
    arrays = {str(name): _array(str(name), values) for name, values in data.items()}
    if len(arrays) < len(data.keys()):
        raise InputError(f"{NAME} has two columns of one name; rename one")
    indices = [values.index for _, values in data.items() if isinstance(values, pd.Series)]
    if timed := [each for each in indices if each.dtype.kind in "mM" or _is_time(each.name)]:
        if not all(each.equals(timed[0]) for each in indices):
            raise InputError(f"{NAME} has series with different indices; give them one, or none")
        if not any(_is_time(name) or each.dtype.kind in "mM" for name, each in arrays.items()):
            arrays = {str(timed[0].name): _array("the index", timed[0]), **arrays}
    columns = (*(values for _, values in data.items()), *timed)
    dated = (pd.Series(each).dropna() for each in columns if is_datetime64_any_dtype(each))
    date = next((each.iloc[0].to_pydatetime(warn=False) for each in dated if len(each)), None)
    return replace(from_arrays(NAME, arrays, rate_hz), date=date)


def _is_time(name: object) -> bool:
    return bool(seconds_per_unit(str(name)))


def _array(name: str, values: Any) -> NDArray[Any]:
    """A copy, so that the caller may go on to change theirs."""
    try:
        if np.ma.isMaskedArray(values):
            return np.array(np.ma.filled(values.astype(float), np.nan))
        if np.ndim(values) != 1:
            return np.array(values)
    except ValueError as error:
        raise InputError(f"{name!r} has rows of different lengths; give a plain array") from error
    column = pd.Series(values).convert_dtypes()
    if column.dtype.kind in "iuf":
        return np.array(column.to_numpy(float, na_value=np.nan))
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        column = column.dt.tz_convert(None)
    return np.array(column, None if column.dtype.kind in "mMb" else str)
