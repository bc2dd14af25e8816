"""Trains and times python-crfsuite with the paper's basic features, as the entity tagger's peer.

usage: crfsuite_entities.py TRAIN TEST

The features are the words from -2 to +2, affixes of up to three code points, the first word and
the digit features. Times are processor seconds, and include naming the features.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import pycrfsuite

TAGGING_RUNS = 5

Entity = tuple[int, int, str]
Sentence = tuple[list[str], set[Entity]]


def read(path: str) -> list[Sentence]:
    """The tokens and the maximal entities of each line."""
    sentences = []
    with Path(path).open(encoding="utf-8") as lines:
        for sentence in map(json.loads, filter(str.strip, lines)):
            maximal, done = set(), 0
            for entity in sentence["entities"]:
                if entity["start"] >= done:
                    maximal.add((entity["start"], entity["end"], entity["label"]))
                    done = entity["end"]
            sentences.append((sentence["tokens"], maximal))
    return sentences


def features(tokens: list[str], at: int) -> list[str]:
    word = tokens[at]
    window = range(max(at - 2, 0), min(at + 3, len(tokens)))
    named = ["bias", *(f"w{other - at}={tokens[other]}" for other in window)]
    for length in range(1, min(len(word), 3) + 1):
        named += [f"prefix={word[:length]}", f"suffix={word[-length:]}"]
    if at == 0:
        named.append("first")
    if any(map(str.isdigit, word)):
        named += ["digit", *(f"digit{mark}" for mark in ",/-.%" if mark in word)]
        if word.isdigit() and len(word) in (2, 4):
            named.append(f"digits={len(word)}")
    return named


def items(tokens: list[str]) -> list[list[str]]:
    return [features(tokens, at) for at in range(len(tokens))]


def labels_of(length: int, entities: set[Entity]) -> list[str]:
    labels = ["O"] * length
    for start, end, tag in entities:
        labels[start:end] = [f"B-{tag}"] + [f"I-{tag}"] * (end - start - 1)
    return labels


def entities_of(labels: list[str]) -> set[Entity]:
    entities: list[Entity] = []
    for at, label in enumerate(labels):
        if label.startswith("I") and entities and entities[-1][1:] == (at, label[2:]):
            entities[-1] = (entities[-1][0], at + 1, label[2:])
        elif label != "O":
            entities.append((at, at + 1, label[2:]))
    return set(entities)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    training, test = read(sys.argv[1]), read(sys.argv[2])
    with tempfile.TemporaryDirectory() as folder:
        model = str(Path(folder) / "model")
        started = time.process_time()
        settings = {"c1": 0, "c2": 0.1, "max_iterations": 100}
        trainer = pycrfsuite.Trainer("lbfgs", settings, verbose=False)
        trainer.set("feature.possible_transitions", True)
        for tokens, entities in training:
            trainer.append(items(tokens), labels_of(len(tokens), entities))
        trainer.train(model)
        trained = time.process_time()
        tagger = pycrfsuite.Tagger()
        tagger.open(model)
        tagging = []
        for _ in range(TAGGING_RUNS):
            before = time.process_time()
            found = [entities_of(tagger.tag(items(tokens))) for tokens, _ in test]
            tagging.append(time.process_time() - before)
        tagger.close()
    gold = [entities for _, entities in test]
    right = sum(len(own & true) for own, true in zip(found, gold, strict=True))
    f1 = 200 * right / max(sum(map(len, found + gold)), 1)
    times = f"training_s={trained - started:.2f} tagging_s={min(tagging):.3f}"
    print(f"crfsuite {times} maximal_f1={f1:.2f}")


if __name__ == "__main__":
    main()
