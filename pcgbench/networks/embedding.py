"""A feature block that pools a layer of a pretrained audio encoder from Hugging Face."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.learning.audio_method import at_rate
from pcgbench.networks import missing_extra
from pcgbench.parallel import worker_count
from pcgbench.types import RATE_HZ, Floats, Signal

try:
    import torch
    import transformers
except ModuleNotFoundError as _error:
    raise missing_extra(_error) from _error


@dataclass(frozen=True)
class Block:
    """The mean and SD over time of the encoder's layer number `layers`. Later layers are not run.

    `encoder` is a name on the hub, or a folder. It hears the middle `seconds` of a recording, repeated if
    that is shorter, `speed` times as fast: that moves heart sounds up towards speech, and saves time.
    """

    encoder: str = "openai/whisper-tiny"
    layers: int = 2
    seconds: float = 8.0
    speed: float = 4.0
    revision: str = "main"

    forks = False  # PyTorch's threads do not survive a fork.

    def __post_init__(self) -> None:
        if not (self.speed > 0 and self.seconds / self.speed >= 0.1):
            raise PcgError(
                f"The embedding has seconds={self.seconds} and speed={self.speed}. "
                "Make both positive, with seconds / speed at least 0.1."
            )

    def names(self) -> list[str]:
        return [f"{stat}_{index}" for stat in ("mean", "sd") for index in range(_load(self).width)]

    def __call__(self, signal: Signal, states: Any = None) -> Floats:
        encoder, samples = _load(self), round(self.seconds * RATE_HZ)
        middle = np.resize(signal[max(0, len(signal) - samples) // 2 :], samples)
        middle = middle - middle.mean()
        hidden = encoder(at_rate(middle / (np.abs(middle).max() or 1), encoder.rate_hz / self.speed))
        return np.concatenate([hidden.mean(axis=0), hidden.std(axis=0)])


class _Encoder:
    """The first layers of a model, with what prepares its input."""

    def __init__(self, block: Block) -> None:
        self._extractor, model = _pretrained(block)
        self.rate_hz, self.width = self._extractor.sampling_rate, model.config.hidden_size
        self._model = model.get_encoder() if model.config.is_encoder_decoder else model
        self._options = self._shorten_whisper(block) if model.config.model_type == "whisper" else {}
        stack = _layers(self._model, block)
        del stack[block.layers :]
        # The model's own output has passed a last normalisation, which was trained for the last layer.
        stack[-1].register_forward_hook(self._keep)
        self._model.to("cuda" if torch.cuda.is_available() else "cpu").eval()
        torch.set_num_threads(worker_count())

    def __call__(self, signal: Signal) -> Floats:
        """Steps of time by `width`."""
        inputs = self._extractor(signal, sampling_rate=self.rate_hz, return_tensors="pt", **self._options)
        with torch.inference_mode():
            self._model(**inputs.to(self._model.device))
        return self._hidden[0].cpu().numpy()

    def _keep(self, layer: Any, inputs: Any, output: Any) -> None:
        self._hidden = output[0] if isinstance(output, tuple) else output

    def _shorten_whisper(self, block: Block) -> dict[str, Any]:
        """Whisper pads all input to 30 s. With fewer positions, it spends no time on that silence."""
        step, table = 2 * self._extractor.hop_length, self._model.embed_positions.weight
        steps = round(block.seconds / block.speed * self.rate_hz / step)
        if steps > len(table):
            raise PcgError(
                f"{block.encoder} hears at most {len(table) * step / self.rate_hz:g} s. "
                "Lower the embedding's `seconds`, or raise its `speed`."
            )
        self._model.embed_positions = torch.nn.Embedding.from_pretrained(table[:steps])
        self._model.config.max_source_positions = steps
        return {"max_length": steps * step}


_load = cache(_Encoder)


def _pretrained(block: Block) -> tuple[Any, Any]:
    source: dict[str, Any] = {"revision": block.revision, "trust_remote_code": False}
    try:
        extractor = transformers.AutoFeatureExtractor.from_pretrained(block.encoder, **source)
        return extractor, transformers.AutoModel.from_pretrained(block.encoder, **source).float()
    except (OSError, ValueError) as error:
        raise PcgError(
            f"The audio encoder {block.encoder} cannot be loaded: {str(error).strip().splitlines()[0]} "
            "Check the connection, and that `encoder` in params.yaml is a name on the Hugging Face hub, or a "
            "folder with a model's weights, config.json and preprocessor_config.json."
        ) from error


def _layers(model: Any, block: Block) -> torch.nn.ModuleList:
    depth = getattr(model.config, "num_hidden_layers", 0)
    stacks = [
        each for each in model.modules() if isinstance(each, torch.nn.ModuleList) and len(each) == depth
    ]
    if not stacks:
        raise PcgError(f"{block.encoder} is no stack of layers. Use a Whisper, wav2vec 2.0 or similar model.")
    if not 1 <= block.layers <= depth:
        raise PcgError(f"{block.encoder} has {depth} layers. Set the embedding's `layers` from 1 to {depth}.")
    return stacks[-1]  # A convolutional front end may be as deep, and comes first.
