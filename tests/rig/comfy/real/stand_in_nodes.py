"""Stand-ins for node packs that are not on PyPI. They declare the packs' inputs, so ComfyUI checks graphs for them."""

import comfy.samplers
import comfy.sd
import folder_paths
import nodes
from safetensors.torch import load_file

LARGEST_SIDE = 16384
# Where each detector "finds" something, as the index of a quarter of the picture's height.
BANDS = {"bbox/face_yolov8m.pt": 0, "bbox/hand_yolov8s.pt": 2}
SAM_HINTS = "center-1 horizontal-2 vertical-2 rect-4 diamond-4 mask-area mask-points mask-point-bbox none".split()


def whole(low, high):
    return ("INT", {"min": low, "max": high})


def real(low, high):
    return ("FLOAT", {"min": low, "max": high})


class UltralyticsDetectorProvider:
    FUNCTION = "provide"
    RETURN_TYPES = ("BBOX_DETECTOR", "SEGM_DETECTOR")

    @classmethod
    def INPUT_TYPES(cls):
        return {"required": {"model_name": (list(BANDS),)}}

    def provide(self, model_name):
        return (BANDS[model_name], None)


class FaceDetailer:
    """Samples the picture again and keeps the result in the detector's band only."""

    FUNCTION = "redraw"
    RETURN_TYPES = ("IMAGE", "IMAGE", "IMAGE", "MASK", "DETAILER_PIPE", "IMAGE")

    @classmethod
    def INPUT_TYPES(cls):
        required = {
            "image": ("IMAGE",),
            "model": ("MODEL",),
            "clip": ("CLIP",),
            "vae": ("VAE",),
            "positive": ("CONDITIONING",),
            "negative": ("CONDITIONING",),
            "bbox_detector": ("BBOX_DETECTOR",),
            "guide_size": real(64, LARGEST_SIDE),
            "guide_size_for": ("BOOLEAN",),
            "max_size": real(64, LARGEST_SIDE),
            "seed": whole(0, 2**64 - 1),
            "steps": whole(1, 10000),
            "cfg": real(0, 100),
            "sampler_name": (comfy.samplers.KSampler.SAMPLERS,),
            "scheduler": (comfy.samplers.KSampler.SCHEDULERS,),
            "denoise": real(0.0001, 1),
            "feather": whole(0, 100),
            "noise_mask": ("BOOLEAN",),
            "force_inpaint": ("BOOLEAN",),
            "bbox_threshold": real(0, 1),
            "bbox_dilation": whole(-512, 512),
            "bbox_crop_factor": real(1, 10),
            "sam_detection_hint": (SAM_HINTS,),
            "sam_dilation": whole(-512, 512),
            "sam_threshold": real(0, 1),
            "sam_bbox_expansion": whole(0, 1000),
            "sam_mask_hint_threshold": real(0, 1),
            "sam_mask_hint_use_negative": (["False", "Small", "Outter"],),
            "drop_size": whole(1, LARGEST_SIDE),
            "wildcard": ("STRING",),
            "cycle": whole(1, 10),
        }
        return {"required": required, "optional": {"inpaint_model": ("BOOLEAN",), "noise_mask_feather": whole(0, 100)}}

    def redraw(self, image, vae, bbox_detector, **inputs):
        shared = "model positive negative seed steps cfg sampler_name scheduler denoise".split()
        (latent,) = nodes.VAEEncode().encode(vae, image)
        (sampled,) = nodes.KSampler().sample(latent_image=latent, **{name: inputs[name] for name in shared})
        (redrawn,) = nodes.VAEDecode().decode(vae, sampled)
        quarter = image.shape[1] // 4
        band = slice(bbox_detector * quarter, (bbox_detector + 1) * quarter)
        result = image.clone()
        result[:, band] = redrawn[:, band]
        return (result, result, result, None, None, result)


class UnetLoaderGGUF:
    """Lists .gguf files, but the test model of that name holds plain safetensors."""

    FUNCTION = "load"
    RETURN_TYPES = ("MODEL",)

    @classmethod
    def INPUT_TYPES(cls):
        return {"required": {"unet_name": (folder_paths.get_filename_list("unet_gguf"),)}}

    def load(self, unet_name):
        weights = load_file(folder_paths.get_full_path("unet_gguf", unet_name))
        return (comfy.sd.load_diffusion_model_state_dict(weights),)


folder_paths.folder_names_and_paths["unet_gguf"] = (folder_paths.get_folder_paths("diffusion_models"), {".gguf"})
NODE_CLASS_MAPPINGS = {node.__name__: node for node in (FaceDetailer, UltralyticsDetectorProvider, UnetLoaderGGUF)}
