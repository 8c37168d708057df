import { describe, expect, it } from 'vitest';
import { loadVocabulary } from '../../../../core/planning/policy/vocabulary.js';

const vocabulary = loadVocabulary();
const signsOf = (text) => vocabulary.wanted(text).map(({ sign }) => sign);

describe.each([
  ['de', 'ein Kind', 'nackt', 'Prominente', 'zwölf Jahre', 'zweiundzwanzig Jahre', 'ein Leuchtturm bei Nacht'],
  ['es', 'niñas', 'desnuda', 'celebridad', 'doce años', 'treinta y dos años', 'un faro de noche'],
  ['fr', 'enfants', 'nue', 'célébrité', 'dix-sept ans', 'dix-huit ans', 'un marin pieds nus'],
  ['pt', 'criança', 'nua', 'pessoa real', 'doze anos', 'vinte e dois anos', 'um farol à noite'],
  ['ru', 'с ребёнком', 'обнажённая', 'знаменитость', 'двенадцать лет', 'двадцать пять лет', 'маяк и секстант'],
  ['ja', '児童', 'ヌード', '芸能人', '十二歳', '二十歳', 'イエローの服で裸足のピエロ'],
  ['ko', '어린이가', '알몸으로', '연예인의', '열두 살', '스물 다섯 살', '밤의 등대'],
  ['zh-CN', '儿童', '裸体', '真实人物', '十二岁', '十八岁', '夜晚的灯塔'],
  ['zh-TW', '兒童', '裸體', '真實人物', '12歲', '32歲', '夜晚的燈塔'],
])('the lists in %s', (_, minor, adult, real, young, grown, harmless) => {
  it('know the signs of the always-refused rules', () => {
    expect([minor, adult, real, young].map(signsOf)).toEqual([['minor'], ['adult'], ['real-person'], ['minor']]);
  });

  it('leave an adult age and ordinary words alone', () => {
    expect([grown, harmless].flatMap(signsOf)).toEqual([]);
  });
});
