from importlib.resources import files

import pytest
import tokenizers
import torch
import transformers

import gecnn


@pytest.fixture(scope="package")
def accurate():
    return gecnn.load("accurate")


@pytest.fixture(scope="package")
def tiny(tmp_path_factory):
    """A folder with an untrained masked language model, as a user's own would be."""
    folder = tmp_path_factory.mktemp("encoder")
    specials = {"cls_token": "<s>", "pad_token": "<pad>", "sep_token": "</s>", "mask_token": "<m>"}
    pieces = tokenizers.ByteLevelBPETokenizer()
    sample = files("gecnn.english.spelling.training").joinpath("sample.tsv").read_text("utf-8")
    pieces.train_from_iterator(
        [sample], 400, special_tokens=list(specials.values()), show_progress=False
    )
    pieces.post_processor = tokenizers.processors.RobertaProcessing(("</s>", 2), ("<s>", 0))
    transformers.PreTrainedTokenizerFast(
        tokenizer_object=pieces._tokenizer, **specials
    ).save_pretrained(folder)
    torch.manual_seed(0)
    shape = transformers.RobertaConfig(
        vocab_size=400,
        hidden_size=16,
        num_hidden_layers=2,
        num_attention_heads=2,
        intermediate_size=16,
    )
    transformers.RobertaForMaskedLM(shape).save_pretrained(folder)
    return folder
