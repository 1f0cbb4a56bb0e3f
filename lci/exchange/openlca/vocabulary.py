"""openLCA's words for ours."""

from __future__ import annotations

import hashlib
import uuid

STORED_COPY = "lci"  # the key in a process's otherProperties
HIGHEST_VERSION = (32767, 32767, 32767)

# Each type's folder in a package, and in a repository of openLCA 2, where its categories lie below that.
FOLDERS = {
    "Process": ("processes", "PROCESS"),
    "ProductSystem": ("product_systems", "PRODUCT_SYSTEM"),
    "Parameter": ("parameters", "PARAMETER"),
    "Flow": ("flows", "FLOW"),
    "FlowProperty": ("flow_properties", "FLOW_PROPERTY"),
    "UnitGroup": ("unit_groups", "UNIT_GROUP"),
    "Source": ("sources", "SOURCE"),
    "Actor": ("actors", "ACTOR"),
    "Location": ("locations", "LOCATION"),
    "DQSystem": ("dq_systems", "DQ_SYSTEM"),
}
KINDS = {"product": "PRODUCT_FLOW", "waste": "WASTE_FLOW", "elementary": "ELEMENTARY_FLOW"}
METHODS = {
    "physical": "PHYSICAL_ALLOCATION",
    "economic": "ECONOMIC_ALLOCATION",
    "causal": "CAUSAL_ALLOCATION",
}
DISTRIBUTIONS = {
    "uniform": ("UNIFORM_DISTRIBUTION", {"min": "minimum", "max": "maximum"}),
    "triangular": ("TRIANGLE_DISTRIBUTION", {"min": "minimum", "mode": "mode", "max": "maximum"}),
    "normal": ("NORMAL_DISTRIBUTION", {"mean": "mean", "sd": "sd"}),
    "lognormal": ("LOG_NORMAL_DISTRIBUTION", {"geomean": "geomMean", "gsd": "geomSd"}),
}
SECTIONS = {
    "technology": "technologyDescription",
    "time": "timeDescription",
    "geography": "geographyDescription",
    "inventory_method": "inventoryMethodDescription",
    "modeling_constants": "modelingConstantsDescription",
    "completeness": "completenessDescription",
    "data_selection": "dataSelectionDescription",
    "data_treatment": "dataTreatmentDescription",
    "sampling": "samplingDescription",
    "data_collection": "dataCollectionDescription",
    "intended_application": "intendedApplication",
    "use_advice": "useAdvice",
    "project": "projectDescription",
    "restrictions": "restrictionsDescription",
}
ROLES = {"owner": "dataSetOwner", "generator": "dataGenerator", "documentor": "dataDocumentor"}
ACTOR_FIELDS = ("description", "address", "email", "telephone", "website")

EPA_PROCESS_MATRIX = "70bf370f-9912-4ec1-baa3-fbd4eaf85a10"
EPA_FLOW_MATRIX = "d13b2bc4-5e84-4cc8-a6be-9101ebb252ff"
UNNAMED_SCORES = "Data quality scores of no stated system"


# The regions of North America whose ids in openLCA's reference data do not follow from their codes.
_LOCATIONS = {
    "ca-hqdn": "6c68ef81-a341-3ab2-bc21-e280c511bd86",
    "ca-nl": "2d3a62fe-4d77-3861-9a5d-b0ba1452a7bc",
    "ca-qc": "868a66d1-7428-4ba2-9125-253b07afc119",
    "ca-yt": "11c42ab9-2538-3eb1-b665-6076cee71221",
    "us-ascc": "d9a20693-e28e-33ac-aa03-8df3b3bfa273",
    "us-ercot": "679f547e-8973-3198-9562-f49522f5f5ac",
    "us-frcc": "d1e780c1-ae55-3086-82ed-b9f568342c46",
    "us-hicc": "add33b5c-114e-39e1-8996-ebe46366c661",
    "us-mro": "8ce8d793-183f-312a-a33c-5c61ec31edb6",
    "us-npcc": "50f826e7-ab13-444e-987b-180701b691c9",
    "us-nv": "f9eab7a5-2fbd-36f4-b88f-438ba1a8da94",
    "us-oversea": "969d69ce-e0b1-452b-8f5a-389a62ed40ff",
    "us-rfc": "1560a2df-f599-3750-9974-8cbda44b4c51",
    "us-serc": "44193271-0d3b-309d-b869-820f52c4c6db",
    "us-spp": "5566919c-eb38-3560-957c-4fddbf8314c7",
    "us-tre": "7e764aa6-b752-3530-855f-0373606d1886",
    "us-wecc": "f37ced82-5df8-48c2-a207-1e36dd11a112",
}


def location_id(code: str) -> str:
    """The id that openLCA's reference data give a location."""
    return _LOCATIONS.get(code.lower()) or id_from_code(code)


def id_from_code(code: str) -> str:
    """The id of most locations: the MD5 UUID of the code in lower case."""
    digest = hashlib.md5(code.lower().encode(), usedforsecurity=False).digest()
    return str(uuid.UUID(bytes=digest, version=3))
