import os

import numpy as np
import pytest
import soxr

from pcgbench.errors import PcgError
from pcgbench.features import make_block

torch = pytest.importorskip("torch", reason="needs the extra `networks`")
transformers = pytest.importorskip("transformers", reason="needs the extra `networks`")


def block(**settings):
    return make_block({"module": "pcgbench.networks.embedding", "settings": settings})


def noise(seconds):
    signal = np.random.default_rng(0).normal(size=2000 * seconds).astype(np.float32)
    return (signal - signal.mean()) / np.abs(signal - signal.mean()).max()


def pooled(hidden):
    return np.concatenate([hidden[0].numpy().mean(0), hidden[0].numpy().std(0)])


def save(folder, extractor, model):
    extractor.save_pretrained(folder)
    model.save_pretrained(folder)
    return str(folder), extractor, model.eval()


@pytest.fixture(scope="module")
def small_whisper(tmp_path_factory):
    torch.manual_seed(0)
    sizes = {
        "d_model": 12,
        "encoder_layers": 3,
        "decoder_layers": 1,
        "encoder_ffn_dim": 8,
        "decoder_ffn_dim": 8,
    }
    model = transformers.WhisperModel(transformers.WhisperConfig(**sizes, max_source_positions=100))
    return save(
        tmp_path_factory.mktemp("whisper"), transformers.WhisperFeatureExtractor(chunk_length=2), model
    )


def test_a_cut_whisper_gives_the_whole_models_hidden_layer(small_whisper):
    folder, extractor, model = small_whisper
    inputs = extractor(soxr.resample(noise(4), 4000, 16000), sampling_rate=16000, return_tensors="pt")
    with torch.no_grad():
        expected = pooled(model.encoder(**inputs, output_hidden_states=True).hidden_states[2])
    found = block(encoder=folder, layers=2, seconds=4, speed=2)(0.01 * noise(4), None)
    np.testing.assert_allclose(found, expected, atol=1e-4)


def test_so_does_a_model_that_reads_the_waveform(tmp_path):
    config = transformers.Wav2Vec2Config(
        hidden_size=16, num_hidden_layers=2, num_attention_heads=2, intermediate_size=8,
        conv_dim=(8, 8), conv_stride=(10, 10), conv_kernel=(10, 10),
    )  # fmt: skip
    folder, extractor, model = save(
        tmp_path, transformers.Wav2Vec2FeatureExtractor(), transformers.Wav2Vec2Model(config)
    )
    inputs = extractor(soxr.resample(noise(1), 2000, 16000), sampling_rate=16000, return_tensors="pt")
    with torch.no_grad():
        expected = pooled(model(**inputs, output_hidden_states=True).hidden_states[1])
    np.testing.assert_allclose(
        block(encoder=folder, layers=1, seconds=1, speed=1)(noise(1), None), expected, atol=1e-4
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"layers": 4, "seconds": 2}, "has 3 layers"),
        ({"seconds": 60}, "at most 2 s"),
        ({"speed": 0}, "positive"),
    ],
)
def test_a_setting_beyond_the_encoder_is_refused(small_whisper, settings, message):
    with pytest.raises(PcgError, match=message):
        block(encoder=small_whisper[0], **settings).names()


def test_a_folder_without_a_model_is_named(tmp_path):
    with pytest.raises(PcgError, match=f"{tmp_path.name} cannot be loaded"):
        block(encoder=str(tmp_path)).names()


@pytest.mark.skipif(not os.environ.get("PCGBENCH_HUB"), reason="downloads whisper-tiny: set PCGBENCH_HUB=1")
def test_whisper_tiny_tells_a_tone_from_noise():
    tiny, time_s = block(encoder="openai/whisper-tiny"), np.arange(6000) / 2000
    low, high, hiss = (tiny(x, None) for x in (np.sin(1200 * time_s), np.sin(1210 * time_s), noise(20)))
    assert low.shape == (len(tiny.names()),) == (768,)
    assert np.linalg.norm(low - high) < np.linalg.norm(low - hiss) / 2
    assert np.isfinite(tiny(np.zeros(3000, np.float32), None)).all()
