// A steps store in C++, whose state is made by constructors and lives on the heap.
#include <brownout/adapter.h>

#include <iostream>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace
{

std::vector<int> numbers{1, 2, 3};
std::string text(100, 'x');

std::map<uint32_t, std::string> &table()
{
    static std::map<uint32_t, std::string> made_on_first_use;
    return made_on_first_use;
}

int boot(const bo_host *)
{
    std::cout << "boot " << numbers.size() << std::endl;
    return BO_OK;
}

__attribute__((noinline)) int step(uint32_t n)
{
    if (n == UINT32_MAX)
        throw std::runtime_error("out of steps");
    numbers[0]++;
    numbers.push_back(0);
    text += std::string(1000, 'y');
    table()[n] = text;
    return BO_OK;
}

int holds(uint32_t steps)
{
    bool is_right = numbers[0] == int(1 + steps) && numbers.size() == 3 + steps &&
                    text.size() == 100 + 1000 * steps && text[0] == 'x' && table().size() == steps;
    return is_right ? BO_OK : BO_CORRUPT;
}

} // namespace

const bo_adapter brownout_adapter = {BO_ADAPTER_ABI, BO_MODEL_STEPS, "containers", nullptr, boot,
                                     nullptr,        nullptr,        nullptr,      nullptr, nullptr,
                                     nullptr,        nullptr,        nullptr,      step,    holds};
