"""Gatys's Gram matrices and their loss's gradient by torchvision, for bench/vgg.ts. Prints them as JSON.

    python vgg_torch.py network.safetensors pictures.safetensors THREADS
"""
import json
import sys
import time
from pathlib import Path

import torch
from torchvision.models.vgg import cfgs, make_layers
from torchvision.transforms.functional import normalize

LAYERS = {1: "relu1_1", 4: "pool1", 9: "pool2", 11: "relu3_1", 18: "pool3", 27: "pool4", 29: "relu5_1"}
ROUNDS = 5


def read_tensors(path: str) -> dict[str, torch.Tensor]:
    raw = Path(path).read_bytes()
    start = 8 + int.from_bytes(raw[:8], "little")
    header = json.loads(raw[8:start])
    header.pop("__metadata__", None)
    data = memoryview(bytearray(raw))[start:]
    return {
        name: torch.frombuffer(data[slice(*entry["data_offsets"])], dtype=torch.float32).view(entry["shape"])
        for name, entry in header.items()
    }


def network_of(tensors: dict[str, torch.Tensor]) -> torch.nn.Sequential:
    """Torchvision's VGG-19 as far as the file goes, at the file's widths, wrapping around and pooling by means."""
    weights = {name.removeprefix("features."): values for name, values in tensors.items() if "features." in name}
    widths = [len(weights[f"{index}.bias"]) for index in range(40) if f"{index}.bias" in weights]
    layout = []
    for entry in cfgs["E"]:
        if entry != "M" and not widths:
            break
        layout.append(entry if entry == "M" else widths.pop(0))
    network = make_layers(layout)
    network.load_state_dict(weights)
    for index, layer in enumerate(network):
        if isinstance(layer, torch.nn.MaxPool2d):
            network[index] = torch.nn.AvgPool2d(2)
        if isinstance(layer, torch.nn.Conv2d):
            layer.padding_mode = "circular"
    return network.requires_grad_(False)


def grams_of(network: torch.nn.Sequential, picture: torch.Tensor) -> dict[str, torch.Tensor]:
    maps = normalize(picture, [0.485, 0.456, 0.406], [0.229, 0.224, 0.225])[None]
    grams = {}
    for index, layer in enumerate(network[: max(LAYERS) + 1]):
        maps = layer(maps)
        if index in LAYERS:
            rows = maps[0].flatten(1)
            grams[LAYERS[index]] = rows @ rows.T / rows.shape[1]
    return grams


def main() -> None:
    torch.set_num_threads(int(sys.argv[3]))
    network = network_of(read_tensors(sys.argv[1]))
    pictures = read_tensors(sys.argv[2])
    target = grams_of(network, pictures["reference"])
    times = []
    for _ in range(ROUNDS):
        picture = pictures["picture"].clone().requires_grad_()
        started = time.perf_counter()
        grams = grams_of(network, picture)
        sum((grams[name] - wanted).square().sum() / wanted.square().sum() for name, wanted in target.items()).backward()
        times.append(time.perf_counter() - started)
    arrays = {name: values.flatten().tolist() for name, values in {**grams, "gradient": picture.grad}.items()}
    print(json.dumps({"arrays": arrays, "seconds": min(times)}))


main()
