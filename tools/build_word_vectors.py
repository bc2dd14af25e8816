#!/usr/bin/env python3
"""Rebuild lexicons/word_pieces.txt and lexicons/word_vectors.bin from all-MiniLM-L6-v2.

usage: build_word_vectors.py FOLDER, where FOLDER holds the model's model.safetensors and
tokenizer.json. It needs the packages numpy and safetensors.

A piece's vector joins two views of it: its input embedding, and what the whole encoder makes of it
when it stands alone. Their principal components are rounded to 15 levels, which compress well.
"""

import json
import sys
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from safetensors.numpy import load_file

Array: TypeAlias = NDArray[np.float32]
LEXICONS = Path(__file__).resolve().parent.parent / "lexicons"
WIDTH = 48
LAYERS, HEADS = 6, 12
LEVELS_PER_DEVIATION, HIGHEST_LEVEL = 2.0, 7


def encode(weights: dict[str, Array], ids: NDArray[np.int64]) -> Array:
    """The encoder's mean output for each row of token ids."""

    def affine(x: Array, name: str) -> Array:
        flat = (
            x.reshape(-1, x.shape[-1]) @ weights[f"{name}.weight"].T
            + weights[f"{name}.bias"]
        )
        return flat.reshape(*x.shape[:-1], -1)

    def normalised(x: Array, name: str) -> Array:
        centred = (x - x.mean(-1, keepdims=True)) / np.sqrt(
            x.var(-1, keepdims=True) + 1e-12
        )
        return np.asarray(centred * weights[f"{name}.weight"] + weights[f"{name}.bias"])

    count, length = ids.shape
    x = weights["embeddings.word_embeddings.weight"][ids]
    x = x + weights["embeddings.position_embeddings.weight"][:length]
    x = normalised(
        x + weights["embeddings.token_type_embeddings.weight"][0],
        "embeddings.LayerNorm",
    )
    for layer in (f"encoder.layer.{number}" for number in range(LAYERS)):
        query, key, value = (
            affine(x, f"{layer}.attention.self.{part}")
            .reshape(count, length, HEADS, -1)
            .swapaxes(1, 2)
            for part in ("query", "key", "value")
        )
        scores = query @ key.swapaxes(2, 3) / np.float32(query.shape[-1] ** 0.5)
        attention = np.exp(scores - scores.max(-1, keepdims=True))
        mixed = (
            (attention / attention.sum(-1, keepdims=True) @ value)
            .swapaxes(1, 2)
            .reshape(x.shape)
        )
        x = x + affine(mixed, f"{layer}.attention.output.dense")
        x = normalised(x, f"{layer}.attention.output.LayerNorm")
        hidden = affine(x, f"{layer}.intermediate.dense")
        hidden = hidden / (
            1 + np.exp(np.minimum(-1.702 * hidden, 50))
        )  # Close to GELU.
        x = normalised(
            x + affine(hidden, f"{layer}.output.dense"), f"{layer}.output.LayerNorm"
        )
    return np.asarray(x.mean(1))


def unit_rows(rows: Array) -> Array:
    centred = rows - rows.mean(0)
    return np.asarray(centred / np.linalg.norm(centred, axis=1, keepdims=True))


def main(folder: Path) -> None:
    weights = load_file(folder / "model.safetensors")
    ids = json.loads((folder / "tokenizer.json").read_text("utf-8"))["model"]["vocab"]
    is_word = {piece: piece.removeprefix("##").isalpha() for piece in ids}
    pieces = sorted(piece for piece in ids if piece.isascii() and is_word[piece])
    alone = np.array([[ids["[CLS]"], ids[piece], ids["[SEP]"]] for piece in pieces])
    encoded = np.concatenate(
        [encode(weights, part) for part in np.array_split(alone, 50)]
    )
    embedded = weights["embeddings.word_embeddings.weight"][alone[:, 1]]
    views = np.hstack([unit_rows(embedded), unit_rows(encoded)])
    reduced = views @ np.linalg.eigh(views.T @ views)[1][:, : -WIDTH - 1 : -1]
    levels = np.round(LEVELS_PER_DEVIATION * reduced / reduced.std(0))
    table = levels.clip(-HIGHEST_LEVEL, HIGHEST_LEVEL).astype(np.int8)
    (LEXICONS / "word_pieces.txt").write_bytes(
        "".join(f"{it}\n" for it in pieces).encode()
    )
    (LEXICONS / "word_vectors.bin").write_bytes(table.tobytes())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
