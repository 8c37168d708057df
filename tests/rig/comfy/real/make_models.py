"""Writes the smallest models that ComfyUI accepts as SD 1.5, with seeded random weights.

Usage: make_models.py COMFYUI_FOLDER MODELS_FOLDER
"""

import copy
import json
import os
import shutil
import sys
from pathlib import Path

COMFY, MODELS = map(Path, sys.argv[1:3])
sys.path.insert(0, str(COMFY))

from comfy.cli_args import args

# Importing anything else from comfy looks for a GPU unless this is set.
args.cpu = True

import torch
from comfy.clip_model import CLIPTextModel
from comfy.cldm.cldm import ControlNet
from comfy.ldm.modules.diffusionmodules.openaimodel import UNetModel
from comfy.ops import manual_cast
from comfy.taesd.taesd import TAESD
from safetensors.torch import save_file
from spandrel.architectures.Compact import Compact

CHANNELS = 320
LORA_RANK = 4


def random_weights(network, seed, gain=0.7):
    """ComfyUI's layers start as uninitialised memory, so every tensor is filled here."""
    torch.manual_seed(seed)
    weights = {}
    for name, tensor in network.state_dict().items():
        if tensor.ndim > 1:
            weights[name] = torch.randn(tensor.shape) * gain / tensor[0].numel() ** 0.5
        else:
            weights[name] = torch.full(tensor.shape, 0.0 if name.endswith(("bias", "shift")) else 1.0)
    return weights


UNET = dict(
    image_size=32,
    in_channels=4,
    model_channels=CHANNELS,
    channel_mult=[1],
    num_res_blocks=[1],
    num_heads=8,
    context_dim=768,
    use_spatial_transformer=True,
    transformer_depth=[1],
    transformer_depth_output=[1, 1],
    transformer_depth_middle=-2,
    legacy=False,
)


def make_unet():
    return random_weights(UNetModel(out_channels=4, **copy.deepcopy(UNET)), seed=1, gain=1.5)


def make_control_net():
    network = ControlNet(hint_channels=3, **(copy.deepcopy(UNET) | {"transformer_depth_middle": -1}))
    weights = random_weights(network, seed=7, gain=1.65)
    # Only the hint reaches the model, and not the random layers that would smear it over the whole picture.
    for name in weights:
        if name.startswith(("input_blocks.0.", "zero_convs.1.", "middle_block_out.")):
            weights[name].zero_()
    return weights


def make_text_encoder():
    config = json.loads((COMFY / "comfy" / "sd1_clip_config.json").read_text())
    return random_weights(CLIPTextModel(config, torch.float32, "cpu", manual_cast), seed=2)


def make_vae(seed):
    network = TAESD()
    weights = random_weights(network, seed, gain=1.0)
    network.load_state_dict(weights)
    # A random UNet removes no noise, so latents stay this large. Scale the last layer to keep pixels mid-range.
    levels = network.taesd_decoder(torch.randn(1, 4, 8, 8) * 80)
    last = f"taesd_decoder.{len(network.taesd_decoder) - 1}"
    scale = 0.2 / levels.std(dim=(0, 2, 3))
    weights[f"{last}.weight"] *= scale.view(3, 1, 1, 1)
    weights[f"{last}.bias"] = 0.5 - levels.mean(dim=(0, 2, 3)) * scale
    return weights


def make_lora(seed):
    torch.manual_seed(seed)
    layers = {
        "lora_unet_output_blocks_1_1_proj_out": (CHANNELS, CHANNELS, (1, 1)),
        "lora_te_text_model_encoder_layers_0_mlp_fc1": (768, 3072, ()),
    }
    weights = {}
    for layer, (inputs, outputs, kernel) in layers.items():
        weights[f"{layer}.lora_down.weight"] = torch.randn(LORA_RANK, inputs, *kernel) / inputs**0.5
        weights[f"{layer}.lora_up.weight"] = torch.randn(outputs, LORA_RANK, *kernel) * 2
    return weights


def make_upscaler():
    # This network adds its output to a plain enlargement, so small weights keep the picture recognisable.
    return random_weights(Compact(num_feat=8, num_conv=1, upscale=2), seed=7, gain=0.2)


def prefixed(prefix, weights):
    return {prefix + name: tensor for name, tensor in weights.items()}


def place(name):
    path = MODELS / name
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def save(name, weights, metadata=None):
    save_file({key: tensor.half().contiguous() for key, tensor in weights.items()}, place(name), metadata)


def duplicate(name, other_name):
    try:
        os.link(place(name), place(other_name))
    except OSError:
        shutil.copyfile(place(name), place(other_name))


@torch.no_grad()
def main():
    unet, text_encoder, vae = make_unet(), make_text_encoder(), make_vae(seed=3)
    without_clip = prefixed("model.diffusion_model.", unet) | prefixed("first_stage_model.", vae)
    # The sound checkpoint sorts first, since that is the one used when nothing names a checkpoint.
    save("checkpoints/tiny.safetensors", without_clip | prefixed("cond_stage_model.transformer.", text_encoder))
    duplicate("checkpoints/tiny.safetensors", "checkpoints/twin.safetensors")
    save("checkpoints/without-clip.safetensors", without_clip)
    save("diffusion_models/bare.safetensors", unet)
    duplicate("diffusion_models/bare.safetensors", "diffusion_models/packed.gguf")
    save("text_encoders/clip_l.safetensors", text_encoder)
    save("vae/tiny-vae.safetensors", vae)
    save("vae/vivid.safetensors", make_vae(seed=4))
    save("loras/ink.safetensors", make_lora(seed=5), {"ss_output_name": "ink", "ss_base_model_version": "sd_v1"})
    save("loras/styles/glow.safetensors", make_lora(seed=6))
    save("controlnet/control_v11p_sd15_canny.safetensors", make_control_net())
    save("upscale_models/2x-tiny.safetensors", make_upscaler())


main()
